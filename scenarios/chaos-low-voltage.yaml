format: 1
name: Too weak to light
description: >-
  At 280 V the trams still crawl and relay C still holds, but the lamps are too dim to see. Tram
  14 finds no light, and cannot set one either.
duration: 10 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 20 s}
events:
  - {at: 30 s, do: low_voltage, volts: 280 V, for: 100 s}
expect:
  - {at: 60 s, box: s1.park, lit: []}
  - {at: 60 s, box: s1.city, part: C, position: up}
  - {at: 100 s, tram: 14, doing: waiting_pilot}
  - {at: 135 s, box: s1.park, lit: [red]}
  - {incidents: [unprotected], trips_completed: 2}
