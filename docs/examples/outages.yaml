format: 1
name: Short power failures where two trams cross
description: >-
  Two trams are booked to cross at b, where the first stands until the second is nearly in. The feed
  trips at random, and could be restored in five seconds. Motormen see only 40 m ahead.
duration: 30 min
network:
  sight: 40 m
  sections:
    - {id: s1, from: a, to: b, length: 200 m}
    - {id: s2, from: b, to: c, length: 900 m}
trams:
  - {id: 1, route: [a, b, c], dwell: 60 s, dwell_spread: 30 s}
  - {id: 2, route: [c, b, a]}
random_faults:
  - {do: power_off, every: 5 min, for: 5 s, last: 4 min}
