format: 1
name: Block instruments on double line
description: >-
  A Down and an Up train run at once, each on its own line. A second Down train waits until the first
  is out of the section. From a to b the instruments are three-position, and from b to c Tyer's.
duration: 20 min
note: The source gives the instruments. The working is later standard practice, and the wiring is our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, track: double, signalling: three-position-block}
    - {id: s2, from: b, to: c, length: 3000 m, track: double, signalling: tyers-one-wire-block}
trams:
  - {id: down1, route: [a, b, c], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: down2, route: [a, b, c], speed: 60 km/h, length: 60 m, depart: 60 s}
  - {id: up, route: [b, a], speed: 60 km/h, length: 60 m, depart: 40 s}
expect:
  - {at: 2 min, tram: down1, on: s1}
  - {at: 2 min, tram: up, on: s1}
  - {at: 2 min, tram: down2, doing: waiting_red, on: a}
  - {at: 2 min, box: s1.a, lit: [red, train_on_line]}
  - {at: 2 min, box: s1.b, lit: [red, train_on_line]}
  - {incidents: [], trips_completed: 3}
