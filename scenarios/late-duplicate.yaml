format: 1
name: A duplicate left behind
description: >-
  Tram 28 is more than 100 yards behind its leader, so the green is not for it. It waits and sets
  its own.
duration: 5 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 28, route: [city, park], depart: 30 s, duplicate_of: 27}
expect:
  - {at: 60 s, tram: 28, doing: waiting_green, on: city}
  - {at: 150 s, tram: 28, doing: running, on: s1}
  - {at: 150 s, box: s1.park, lit: [red]}
  - {incidents: [], trips_completed: 2}
