# A random line on which a wait for either of two roads was taken for a deadlock.
seed: 902
duration: 63643 s
rules: {longest_wait: 10 min}
network:
  sight: 150 m
  sections:
  - id: s1
    from: p0
    to: p1
    length: 1066 m
    signalling: apb-searchlight
    values: {pairs: '0'}
  - {id: s2, from: p1, to: p2, length: 352 m, track: double}
  - {id: s3, from: p2, to: p3, length: 103 m, track: double}
  - id: s4
    from: p0
    to: p3
    length: 1966 m
    signalling: apb-searchlight
    values: {pairs: '0'}
  places:
  - {id: p0, length: 175 m}
  - {id: p1, length: 183 m}
  - {id: p2, length: 90 m}
  - {id: p3, length: 87 m}
  circuits: []
trams:
- id: t0_0
  route: [p2, p1]
  depart: 198.174 s
  car: c0
  length: 12 m
  speed: 19 km/h
  dwell: 60 s
  reaction: 0 s
- id: t0_1
  route: [p1, p2, p3, p0]
  depart: 1169.113 s
  car: c0
  length: 12 m
  speed: 19 km/h
  dwell: 60 s
  reaction: 0 s
- id: t1_0
  route: [p3, p2, p1, p0, p3]
  depart: 0.000 s
  car: c1
  length: 12 m
  speed: 60 km/h
  dwell: 60 s
  reaction: 1.5 s
  calls:
  - {at: p2, depart: 1162 s}
- id: t1_1
  route: [p3, p0, p1, p2, p3]
  depart: 85.379 s
  car: c1
  length: 12 m
  speed: 60 km/h
  dwell: 60 s
  reaction: 1.5 s
- id: t1_2
  route: [p3, p2, p1, p0, p3]
  depart: 1793.017 s
  car: c1
  length: 12 m
  speed: 60 km/h
  dwell: 60 s
  reaction: 1.5 s
- id: t2_0
  route: [p3, p0, p1, p2, p3]
  depart: 620.670 s
  car: c2
  length: 12 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t2_1
  route: [p3, p2, p1, p0, p3]
  depart: 2400.071 s
  car: c2
  length: 12 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t2_2
  route: [p3, p2, p1, p0]
  depart: 2871.450 s
  car: c2
  length: 12 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t3_0
  route: [p1, p2]
  depart: 469.714 s
  car: c3
  length: 11 m
  speed: 32 km/h
  dwell: 5 s
  reaction: 1.5 s
  acceleration: 0.91 m/s2
  braking: 0.69 m/s2
- id: t4_0
  route: [p2, p1]
  depart: 939.429 s
  car: c4
  length: 12 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t4_1
  route: [p1, p0, p3, p2]
  depart: 1157.484 s
  car: c4
  length: 12 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t5_0
  route: [p2, p1]
  depart: 1087.556 s
  car: c5
  length: 12 m
  speed: 60 km/h
  dwell: 0 s
  reaction: 1.5 s
- id: t6_0
  route: [p3, p0, p1, p2, p3]
  depart: 1573.299 s
  car: c6
  length: 11 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 1.5 s
  calls:
  - {at: p0, depart: 3575 s}
- id: t7_0
  route: [p2, p1]
  depart: 1639.346 s
  car: c7
  length: 12 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 0 s
- id: t7_1
  route: [p1, p2]
  depart: 1664.768 s
  car: c7
  length: 12 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 0 s
- id: t8_0
  route: [p2, p1]
  depart: 2045.826 s
  car: c8
  length: 11 m
  speed: 60 km/h
  dwell: 60 s
  reaction: 1.5 s
