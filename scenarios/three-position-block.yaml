format: 1
name: Three-position block
description: >-
  The box in advance pegs Line Clear, which frees the starting signal, then Train on Line, and
  Line Blocked when the train is out.
duration: 10 min
note: >-
  The source gives three wires, a pegger and a needle. The working is later standard practice, and
  the wiring and the locking that fits it to a single line are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: three-position-block}
trams:
  - {id: down, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: up, route: [b, a], speed: 60 km/h, length: 60 m, depart: 60 s}
expect:
  - {at: 5 s, box: s1.a, lit: [line_blocked, red]}
  - {at: 26 s, box: s1.a, lit: [green, line_clear]}
  - {at: 70 s, box: s1.a, lit: [red, train_on_line]}
  - {at: 70 s, box: s1.b, lit: [line_blocked, red]}
  - {at: 590 s, box: s1.a, lit: [line_blocked, red]}
  - {incidents: [], trips_completed: 2}
