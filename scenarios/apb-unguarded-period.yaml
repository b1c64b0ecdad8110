format: 1
name: Both signalmen pull together
description: >-
  On s1 the second lever goes over 0.3 s after the first, before the cascade has arrived, and
  Departure 12 flickers off. On s2 the same pulls do nothing at the second end, whose control
  lever has locked its departure lever.
duration: 20 s
note: >-
  The source describes the period. Here the late signal shows yellow, not green, and puts the first
  back too. The wiring, the distances and the timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: apb-normally-stop, values: {pairs: 4}}
    - {id: s2, from: c, to: d, length: 3000 m, signalling: apb-control-levers, values: {pairs: 4}}
events:
  - {at: 4 s, do: lever, target: s2.sig12.control, position: reverse}
  - {at: 5 s, do: lever, target: s1.sig1.lever, position: reverse}
  - {at: 5 s, do: lever, target: s2.sig1.lever, position: reverse}
  - {at: 5.3 s, do: lever, target: s1.sig12.lever, position: reverse}
  - {at: 5.3 s, do: lever, target: s2.sig12.lever, position: reverse}
expect:
  - {at: 5.7 s, box: s1.sig1, lit: [yellow]}
  - {at: 5.7 s, box: s1.sig12, lit: [yellow]}
  - {at: 7 s, box: s1.sig12, lit: [red]}
  - {at: 5.7 s, box: s2.sig1, lit: [yellow]}
  - {at: 5.7 s, box: s2.sig12, lit: [red]}
  - {at: 10 s, box: s2.sig1, lit: [green]}
