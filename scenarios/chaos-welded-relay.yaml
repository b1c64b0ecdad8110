format: 1
name: Relay C welds
description: >-
  The lamps go out while tram 27 is under the restoring contactor, and come straight back. Tram 14
  waits for the lineman.
duration: 9 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 20 s}
events:
  - {at: 30 s, do: weld, target: s1.city.C}
  - {at: 5 min, do: repair, target: s1.city.C}
  - {at: 301 s, do: reset, target: s1.city}
expect:
  - {at: 4 min, box: s1.park, lit: [red]}
  - {at: 4 min, tram: 14, doing: waiting_red}
  - {incidents: [], trips_completed: 2}
