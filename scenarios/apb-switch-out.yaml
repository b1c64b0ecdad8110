format: 1
name: Wodonga Coal Sidings switches out
description: >-
  With the box switched in, its signal waits for the signalman. Once the closing lever is over, it
  clears with the departure signal like any automatic.
duration: 16 min
note: The working follows the source; the wiring, distances and timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: wodonga, to: albury, length: 3000 m, signalling: apb-switch-out}
trams:
  - {id: by_hand, route: [wodonga, albury], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: automatic, route: [wodonga, albury], speed: 60 km/h, length: 60 m, depart: 6 min}
  - {id: up, route: [albury, wodonga], speed: 60 km/h, length: 60 m, depart: 7 min}
events:
  - {at: 0 s, do: lever, target: s1.cabin.closing, position: in}
  - {at: 5 min, do: lever, target: s1.cabin.closing, position: out}
expect:
  - {at: 40 s, box: s1.sig3, lit: [red]}
  - {at: 115 s, box: s1.sig3, lit: [yellow]}
  - {at: 115 s, box: s1.cabin, part: lever_down, position: reverse}
  - {at: 370 s, box: s1.sig3, lit: [yellow]}
  - {at: 370 s, box: s1.cabin, part: lever_down, position: normal}
  - {incidents: [], trips_completed: 3}
