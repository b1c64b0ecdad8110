format: 1
name: A tram fails in the section
description: >-
  The signals do their job: everything waits, safely, until it is repaired.
duration: 12 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 20 s}
events:
  - {at: 40 s, do: fail, target: 27, for: 6 min}
expect:
  - {at: 5 min, tram: 27, doing: failed, on: s1}
  - {at: 5 min, tram: 14, doing: waiting_red}
  - {incidents: [], trips_completed: 2}
