format: 1
name: The New South Wales arrangement
description: >-
  The departure signal clears with the distant still at Stop. The distant and block signals clear
  only when the train passes x, and those facing the other way stay at Stop as it recedes.
duration: 12 min
note: The working follows the source; the wiring, distances and timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: apb-approach-cleared}
trams:
  - {id: down1, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: down2, route: [a, b], speed: 60 km/h, length: 60 m, depart: 60 s}
  - {id: up, route: [b, a], speed: 60 km/h, length: 60 m, depart: 70 s}
expect:
  - {at: 20 s, box: s1.sig1, lit: [green]}
  - {at: 20 s, box: s1.sig3D, lit: [red]}
  - {at: 20 s, box: s1.sig3, lit: [red]}
  - {at: 60 s, box: s1.sig3D, lit: [green]}
  - {at: 60 s, box: s1.sig3, lit: [green]}
  - {at: 100 s, box: s1.sig1, lit: [red]}
  - {at: 170 s, box: s1.sig4, lit: [red]}
  - {at: 170 s, box: s1.sig4D, lit: [red]}
  - {incidents: [], trips_completed: 3}
