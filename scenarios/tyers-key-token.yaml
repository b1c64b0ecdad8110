format: 1
name: Tyer's key token, step by step
description: >-
  The signalman at a offers the train, b repeats and holds in, and one token comes out. It
  releases the starting signal once. The instruments are then out of phase, and give no other
  until it is put in at b.
duration: 10 min
note: >-
  The steps and the needle's indications follow the source. The bell codes, the wiring, the
  distances and the timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: tyers-key-token}
trams:
  - {id: down, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: up, route: [b, a], speed: 60 km/h, length: 60 m, depart: 60 s}
expect:
  - {at: 5 s, box: s1.a, lit: [normal, red]}
  - {at: 26 s, box: s1.a, part: tokens, position: 19}
  - {at: 26 s, box: s1.a, lit: [green, train_going_to]}
  - {at: 26 s, box: s1.b, lit: [normal, red]}
  - {at: 70 s, box: s1.a, lit: [red, train_going_to]}
  - {at: 70 s, box: s1.b, lit: [red, train_coming_from]}
  - {at: 70 s, box: s1.a, part: release, position: down}
  - {at: 150 s, tram: up, doing: waiting_authority}
  - {at: 590 s, box: s1.a, lit: [normal, red]}
  - {at: 590 s, box: s1.b, lit: [normal, red]}
  - {at: 590 s, box: s1.a, part: tokens, position: 20}
  - {incidents: [], trips_completed: 2}
