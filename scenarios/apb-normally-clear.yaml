format: 1
name: Absolute Permissive Block, as first installed
description: >-
  The automatics stand clear both ways until Departure 1 is pulled, which puts the opposing ones
  to Stop in cascade. A stick relay lets a second train follow; the Up train waits for both.
duration: 12 min
note: The working follows the source; the wiring, distances and timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: apb-normally-clear}
trams:
  - {id: down1, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: down2, route: [a, b], speed: 60 km/h, length: 60 m, depart: 60 s}
  - {id: up, route: [b, a], speed: 60 km/h, length: 60 m, depart: 70 s}
expect:
  - {at: 5 s, box: s1.sig3, lit: [green]}
  - {at: 5 s, box: s1.sig6, lit: [green]}
  - {at: 5 s, box: s1.sig4, lit: [yellow]}
  - {at: 18 s, box: s1.sig4, lit: [red]}
  - {at: 18 s, box: s1.sig6, lit: [red]}
  - {at: 18 s, box: s1.sig8, part: GR, position: down}
  - {at: 100 s, box: s1.sig3, part: SR, position: up}
  - {at: 100 s, box: s1.sig1, lit: [yellow]}
  - {at: 160 s, tram: down2, on: s1}
  - {at: 160 s, tram: down1, on: s1}
  - {at: 250 s, tram: up, doing: waiting_red}
  - {incidents: [], trips_completed: 3}
