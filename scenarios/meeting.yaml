format: 1
name: Two trams meet at a loop
description: >-
  Tram 27 reaches the loop first, finds a red, and waits until tram 14 has come in and cleared it.
duration: 7 min
network:
  sections:
    - {id: s1, from: city, to: loop, length: 500 m}
    - {id: s2, from: loop, to: park, length: 800 m}
trams:
  - {id: 27, route: [city, loop, park], dwell: 5 s}
  - {id: 14, route: [park, loop, city], dwell: 5 s}
expect:
  - {at: 30 s, box: s1.city, lit: [green]}
  - {at: 30 s, box: s1.loop, lit: [red]}
  - {at: 120 s, tram: 27, doing: waiting_red, on: loop}
  - {at: 180 s, box: s2.loop, lit: [green]}
  - {incidents: [], trips_completed: 2}
