format: 1
name: Tyer's one-wire block
description: >-
  The bell beats themselves carry the indication, by their polarity, and the indicator stays as
  the last beat left it.
duration: 10 min
note: >-
  The source gives one wire, two indications and a release for one movement. The working, the
  wiring, the distances and the timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: tyers-one-wire-block}
trams:
  - {id: down, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: up, route: [b, a], speed: 60 km/h, length: 60 m, depart: 60 s}
expect:
  - {at: 5 s, box: s1.a, lit: [line_blocked, red]}
  - {at: 26 s, box: s1.a, lit: [green, line_clear]}
  - {at: 70 s, box: s1.a, lit: [line_blocked, red]}
  - {at: 70 s, box: s1.b, part: register, position: train_accepted}
  - {at: 590 s, box: s1.b, part: register, position: clear}
  - {incidents: [], trips_completed: 2}
