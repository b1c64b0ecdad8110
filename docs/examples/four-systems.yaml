format: 1
name: One line, for comparing systems
description: >-
  Two sections of 1.5 km with a loop between, and the same vehicles whatever the signalling. Trips
  are offered each way until the run ends, so at a short headway the trips completed are the capacity.
duration: 90 min
network:
  sight: 300 m
  places: [{id: b, length: 200 m}]
  sections:
    - {id: s1, from: a, to: b, length: 1500 m}
    - {id: s2, from: b, to: c, length: 1500 m}
services:
  - {id: out, route: [a, b, c], first: 10 s, last: 89 min, every: 10 min,
     speed: 40 km/h, dwell: 15 s, dwell_spread: 30 s}
  - {id: in, route: [c, b, a], first: 40 s, last: 89 min, every: 10 min,
     speed: 40 km/h, dwell: 15 s, dwell_spread: 30 s}
