# A random line on which a train turned short of its restoring contactor.
seed: 748
duration: 98682 s
rules: {longest_wait: 2 min}
network:
  sight: 150 m
  sections:
  - {id: s1, from: p0, to: p1, length: 694 m, signalling: k}
  - {id: s2, from: p1, to: p2, length: 1930 m, signalling: k}
  - {id: s3, from: p3, to: p2, length: 162 m, track: double}
  - {id: s4, from: p3, to: p4, length: 125 m, signalling: k, sight: 133 m}
  - id: s5
    from: p4
    to: p5
    length: 106 m
    signalling: k
    stops:
    - {id: h5, at: 92 m}
  - {id: s6, from: p5, to: p6, length: 3379 m, signalling: k}
  places:
  - {id: p0, length: 157 m}
  - {id: p1, kind: junction}
  - {id: p2, kind: junction}
  - {id: p3, length: 232 m}
  - {id: p4, length: 282 m}
  - {id: p5, kind: junction}
  - {id: p6, length: 190 m}
  circuits: []
trams:
- id: t0_0
  route: [p6, p5, h5, p5, p6]
  depart: 0.000 s
  car: c0
  length: 105 m
  speed: 28 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t1_0
  route: [p6, p5, h5, p5, p6]
  depart: 59.525 s
  car: c1
  length: 105 m
  speed: 115 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t1_1
  route: [p6, p5, h5, p5, p6]
  depart: 1038.697 s
  car: c1
  length: 105 m
  speed: 115 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t2_0
  route: [p6, p5, h5, p5, p6]
  depart: 173.560 s
  car: c2
  length: 105 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t2_1
  route: [p6, p5, p4, p3]
  depart: 1398.192 s
  car: c2
  length: 105 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t2_2
  route: [p3, p2, p1, p0]
  depart: 1963.556 s
  car: c2
  length: 105 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t3_0
  route: [p6, p5, h5, p5, p6]
  depart: 200.507 s
  car: c3
  length: 105 m
  speed: 30 km/h
  dwell: 0 s
  reaction: 1.5 s
- id: t4_0
  route: [p6, p5, h5, p5, p6]
  depart: 347.120 s
  car: c4
  length: 77 m
  speed: 115 km/h
  dwell: 20 s
  reaction: 0 s
- id: t4_1
  route: [p6, p5, h5, p5, p6]
  depart: 869.265 s
  car: c4
  length: 77 m
  speed: 115 km/h
  dwell: 20 s
  reaction: 0 s
- id: t4_2
  route: [p6, p5, h5, p5, p6]
  depart: 2196.877 s
  car: c4
  length: 77 m
  speed: 115 km/h
  dwell: 20 s
  reaction: 0 s
- id: t5_0
  route: [p6, p5, h5, p5, p6]
  depart: 347.120 s
  car: c5
  length: 16 m
  speed: 115 km/h
  dwell: 5 s
  reaction: 1.5 s
  acceleration: 0.52 m/s2
  braking: 0.46 m/s2
- id: t5_1
  route: [p6, p5, h5, p5, p6]
  depart: 1051.275 s
  car: c5
  length: 16 m
  speed: 115 km/h
  dwell: 5 s
  reaction: 1.5 s
  acceleration: 0.52 m/s2
  braking: 0.46 m/s2
- id: t5_2
  route: [p6, p5, p4, p3]
  depart: 1122.281 s
  car: c5
  length: 16 m
  speed: 115 km/h
  dwell: 5 s
  reaction: 1.5 s
  acceleration: 0.52 m/s2
  braking: 0.46 m/s2
- id: t6_0
  route: [p6, p5, h5, p5, p6]
  depart: 520.680 s
  car: c6
  length: 105 m
  speed: 115 km/h
  dwell: 20 s
  reaction: 1.5 s
