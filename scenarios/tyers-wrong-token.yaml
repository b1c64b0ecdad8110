format: 1
name: A driver takes the wrong token
description: >-
  On each line a driver is handed back the token of the section that he has just left, and does
  not read it. With the token alone for authority he goes on and meets the train that has the
  right one. With the starting signal release he is held at the red, and finds the mistake.
duration: 20 min
note: >-
  No source describes this mistake. It is our own, as are the wiring, the distances and the
  timetable.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: electric-staff}
    - {id: s2, from: b, to: c, length: 3000 m, signalling: electric-staff}
    - {id: s3, from: d, to: e, length: 3000 m, signalling: tyers-key-token}
    - {id: s4, from: e, to: f, length: 3000 m, signalling: tyers-key-token}
trams:
  - {id: unlocked, route: [a, b, c], speed: 60 km/h, length: 60 m}
  - {id: express, route: [c, b], speed: 60 km/h, length: 60 m, depart: 3 min}
  - {id: released, route: [d, e, f], speed: 60 km/h, length: 60 m}
  - {id: express2, route: [f, e], speed: 60 km/h, length: 60 m, depart: 3 min}
events:
  - {at: 0 s, do: wrong_token, target: unlocked, for: 270 s}
  - {at: 0 s, do: wrong_token, target: released, for: 270 s}
expect:
  - {at: 290 s, tram: unlocked, on: s2}
  - {at: 290 s, tram: express, on: s2}
  - {at: 290 s, tram: released, doing: waiting_red, on: e}
  - {incidents: [opposing], trips_completed: 4}
