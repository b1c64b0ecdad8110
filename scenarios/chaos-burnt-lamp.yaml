format: 1
name: One lamp puts out both
description: >-
  The red and green are in series with coil C, so a burnt red leaves no light at either end. Tram
  27 needs a pilot.
duration: 8 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
events:
  - {at: 0 s, do: burn, target: s1.park.red}
expect:
  - {at: 60 s, tram: 27, doing: waiting_pilot}
  - {incidents: [unprotected], trips_completed: 1}
