format: 1
name: An electric switch lock
description: >-
  A hand tries the siding's points while a goods is on its way, and the lock refuses. When the goods
  has stood at them for a while it frees them, and the guard shunts.
duration: 12 min
note: The source says only that such locks were used. The working and the wiring are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: apb-switch-lock, stops: [{id: quarry, at: 1 km}]}
trams:
  - {id: goods, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: up, route: [b, a], speed: 60 km/h, length: 60 m, depart: 1 min, dwell: 0 s}
events:
  - {at: 40 s, do: lever, target: s1.siding.points, position: reverse}
expect:
  - {at: 5 s, box: s1.siding, part: lock, position: up}
  - {at: 45 s, box: s1.siding, part: points, position: normal}
  - {at: 140 s, box: s1.siding, part: points, position: reverse}
  - {at: 140 s, tram: goods, doing: shunting}
  - {incidents: [], trips_completed: 2}
