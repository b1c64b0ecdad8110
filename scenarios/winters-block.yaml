format: 1
name: Winter's block
description: >-
  A handle turned alone moves nothing, and nor does a key held alone. Then a train is offered, the
  signalmen work together, and both needles move.
duration: 10 min
note: >-
  The source says only that Winter's block was used. The working, the wiring, the distances and
  the timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: winters-block}
trams:
  - {id: down, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: up, route: [b, a], speed: 60 km/h, length: 60 m, depart: 60 s}
events:
  - {at: 1 s, do: lever, target: s1.b.handle, position: occupied}
  - {at: 3 s, do: lever, target: s1.b.handle, position: rest}
  - {at: 4 s, do: lever, target: s1.a.key, position: down}
  - {at: 6 s, do: lever, target: s1.a.key, position: up}
expect:
  - {at: 2.5 s, box: s1.a, lit: [line_clear, red]}
  - {at: 2.5 s, box: s1.b, lit: [line_clear, red]}
  - {at: 5.5 s, box: s1.a, lit: [line_clear, red]}
  - {at: 70 s, box: s1.a, lit: [line_occupied, red]}
  - {at: 70 s, box: s1.b, lit: [line_occupied, red]}
  - {at: 590 s, box: s1.a, lit: [line_clear, red]}
  - {at: 590 s, box: s1.b, lit: [line_clear, red]}
  - {incidents: [], trips_completed: 2}
