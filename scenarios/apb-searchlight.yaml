format: 1
name: Searchlights with train stops
description: >-
  Each train stop is driven down before its signal clears. Signal 5 then sticks off behind the
  first train, and its track stick relay holds signal 3 against the second until the lineman has
  been.
duration: 14 min
note: >-
  The automatic signals follow the source. Our departure signals have no train stop, and the wiring,
  the distances and the timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: apb-searchlight}
trams:
  - {id: down1, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: down2, route: [a, b], speed: 60 km/h, length: 60 m, depart: 60 s}
events:
  - {at: 60 s, do: stick, target: s1.sig5.G}
  - {at: 7 min, do: repair, target: s1.sig5}
  - {at: 7 min, do: reset, target: s1.sig5}
expect:
  - {at: 5 s, box: s1.sig3, lit: [red, train_stop]}
  - {at: 20 s, box: s1.sig3, lit: [green]}
  - {at: 20 s, box: s1.sig3, part: V, position: up}
  - {at: 96 s, box: s1.sig3, part: overlap, position: closed}
  - {at: 96 s, box: s1.sig1, lit: [red]}
  - {at: 360 s, box: s1.sig5, lit: [yellow]}
  - {at: 360 s, box: s1.sig5, part: TSR, position: down}
  - {at: 360 s, box: s1.sig3, lit: [red, train_stop]}
  - {at: 360 s, tram: down2, doing: waiting_red, on: s1}
  - {incidents: [], trips_completed: 2}
