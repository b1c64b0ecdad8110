# A random line on which a wait behind a lay-over was taken for a deadlock.
seed: 33
duration: 47498 s
rules: {longest_wait: 10 min}
network:
  sight: 319 m
  sections:
  - id: s1
    from: p1
    to: p0
    length: 224 m
    signalling: apb-unpaired
    stops:
    - {id: h1, at: 219 m}
  - id: s2
    from: p2
    to: p1
    length: 121 m
    signalling: apb-unpaired
    stops:
    - {id: h2, at: 17 m}
    sight: 542 m
  - {id: s3, from: p3, to: p2, length: 706 m, signalling: apb-unpaired}
  places:
  - {id: p0, length: 132 m}
  - {id: p1, length: 133 m, siding: true}
  - {id: p2, length: 75 m}
  - {id: p3, length: 284 m}
  circuits: []
trams:
- id: t0_0
  route: [p0, p1]
  depart: 0.000 s
  car: c0
  length: 17 m
  speed: 35 km/h
  dwell: 0 s
  reaction: 1.5 s
- id: t0_1
  route: [p1, p0]
  depart: 142.870 s
  car: c0
  length: 17 m
  speed: 35 km/h
  dwell: 0 s
  reaction: 1.5 s
- id: t1_0
  route: [p2, h2, p2, h2, p2, p3]
  depart: 143.751 s
  car: c1
  length: 17 m
  speed: 26 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t1_1
  route: [p3, p2, h2, p2, h2, p2]
  depart: 418.835 s
  car: c1
  length: 17 m
  speed: 26 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t1_2
  route: [p2, p1, p0]
  depart: 2179.466 s
  car: c1
  length: 17 m
  speed: 26 km/h
  dwell: 20 s
  reaction: 1.5 s
  calls:
  - {at: p1, depart: 2589 s}
- id: t2_0
  route: [p1, p0]
  depart: 346.041 s
  car: c2
  length: 17 m
  speed: 35 km/h
  dwell: 60 s
  reaction: 1.5 s
  acceleration: 0.57 m/s2
  braking: 1.07 m/s2
- id: t3_0
  route: [p3, p2, h2, p2, h2, p2]
  depart: 346.041 s
  car: c3
  length: 17 m
  speed: 35 km/h
  dwell: 60 s
  reaction: 0 s
- id: t3_1
  route: [p2, h2, p2, h2, p2, p3]
  depart: 1159.280 s
  car: c3
  length: 17 m
  speed: 35 km/h
  dwell: 60 s
  reaction: 0 s
- id: t4_0
  route: [p0, p1]
  depart: 692.082 s
  car: c4
  length: 11 m
  speed: 35 km/h
  dwell: 60 s
  reaction: 1.5 s
- id: t5_0
  route: [p2, h2, p2, h2, p2, p3]
  depart: 692.082 s
  car: c5
  length: 17 m
  speed: 35 km/h
  dwell: 20 s
  reaction: 0 s
  acceleration: 1.28 m/s2
  braking: 1.13 m/s2
- id: t6_0
  route: [p3, p2, h2, p2, h2, p2]
  depart: 1038.122 s
  car: c6
  length: 17 m
  speed: 35 km/h
  dwell: 0 s
  reaction: 0 s
- id: t7_0
  route: [p2, h2, p2, h2, p2, p3]
  depart: 1038.122 s
  car: c7
  length: 17 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t7_1
  route: [p3, p2, h2, p2, h2, p2]
  depart: 1084.747 s
  car: c7
  length: 17 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 1.5 s
