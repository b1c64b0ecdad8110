format: 1
name: Medium speed into a station
description: >-
  The first train finds the departure signal beyond b at Stop. It gets Yellow over Green and then
  Red over Yellow, and comes in at 40 km/h. For the second the home signal is held at Stop, so the
  automatic in its rear shows Red over Yellow.
duration: 20 min
note: >-
  The aspects, the 40 km/h and the 300 m follow the source. The wiring, the other distances and the
  timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  signalling: apb-medium-speed
  sections:
    - {id: s1, from: a, to: b, length: 4000 m}
    - {id: s2, from: b, to: c, length: 4000 m}
trams:
  - {id: first, route: [a, b, c], speed: 90 km/h, length: 60 m, depart: 10 s}
  - {id: second, route: [a, b], speed: 90 km/h, length: 60 m, depart: 8 min}
events:
  - {at: 7 min, do: lever, target: s1.sig6.home, position: normal}
  - {at: 14 min, do: lever, target: s1.sig6.home, position: reverse}
expect:
  - {at: 60 s, box: s1.sig3, lit: [yellow_over_green]}
  - {at: 60 s, box: s1.sig5, lit: [red_over_yellow]}
  - {at: 9 min, box: s1.sig3, lit: [red_over_yellow]}
  - {at: 9 min, box: s1.sig5, lit: [red]}
  - {at: 830 s, tram: second, doing: waiting_red, on: s1}
  - {incidents: [], trips_completed: 2}
