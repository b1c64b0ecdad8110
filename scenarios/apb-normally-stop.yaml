format: 1
name: Absolute Permissive Block, normally at Stop
description: >-
  On s1, clearing Departure 1 drops 4GR, 6GR and 8GR, so that 3 and then 5 clear; 3SR holds 4 at
  Stop behind the receding train. On s2, signal 4 has no partner, and 5 waits for its lever.
duration: 20 min
note: The working follows the source; the wiring, distances and timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: apb-normally-stop}
    - {id: s2, from: b, to: c, length: 3000 m, signalling: apb-unpaired}
trams:
  - {id: down1, route: [a, b, c], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: down2, route: [a, b], speed: 60 km/h, length: 60 m, depart: 105 s}
  - {id: up, route: [c, b, a], speed: 60 km/h, length: 60 m, depart: 7 min}
expect:
  - {at: 5 s, box: s1.sig3, lit: [red]}
  - {at: 18 s, box: s1.sig3, lit: [green]}
  - {at: 18 s, box: s1.sig5, lit: [yellow]}
  - {at: 100 s, box: s1.sig4, part: GR, position: up}
  - {at: 100 s, box: s1.sig3, part: SR, position: up}
  - {at: 100 s, box: s1.sig4, lit: [red]}
  - {at: 112 s, box: s1.sig1, lit: [yellow]}
  - {at: 300 s, box: s2.sig5, lit: [red]}
  - {at: 300 s, box: s2.sig6, part: GR, position: down}
  - {at: 330 s, box: s2.sig4, lit: [red]}
  - {at: 350 s, box: s2.sig4, lit: [yellow]}
  - {at: 385 s, box: s2.sig5, lit: [yellow]}
  - {at: 410 s, box: s2.sig4, lit: [red]}
  - {at: 520 s, box: s2.sig4, lit: [yellow]}
  - {incidents: [], trips_completed: 3}
