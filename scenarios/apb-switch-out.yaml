format: 1
name: Wodonga Coal Sidings switches out
description: >-
  With the box switched in, its levers go to normal and its signal waits for the signalman. Once
  it is switched out they stand reversed, and the signal clears with the departure like any automatic.
duration: 16 min
note: >-
  The source describes switching in and out. It had two signals each way where we have one, and
  the signalmen's working, the wiring, the distances and the timetable are our own.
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
  - {at: 40 s, box: s1.cabin, part: lever_down, position: normal}
  - {at: 115 s, box: s1.sig3, lit: [yellow]}
  - {at: 115 s, box: s1.cabin, part: lever_down, position: reverse}
  - {at: 375 s, box: s1.sig3, lit: [yellow]}
  - {at: 375 s, box: s1.cabin, part: lever_down, position: reverse}
  - {incidents: [], trips_completed: 3}
