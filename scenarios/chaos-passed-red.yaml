format: 1
name: A motorman passes the red
description: >-
  As the 1938 drawing promises, he gets no green and the aspects do not change. He goes on anyway,
  and has to back out.
duration: 9 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 20 s}
events:
  - {at: 0 s, do: pass_red, target: 14, for: 1 min}
expect:
  - {at: 40 s, tram: 14, doing: passing_red, on: s1}
  - {at: 40 s, box: s1.park, lit: [red]}
  - {incidents: [unprotected, opposing], trips_completed: 2}
