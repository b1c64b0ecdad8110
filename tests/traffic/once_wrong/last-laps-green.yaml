# A random line on which a tram on a ring took another's green for its own of the last lap.
seed: 631
duration: 76316 s
rules: {longest_wait: 2 min}
network:
  sight: 150 m
  sections:
  - id: s1
    from: p1
    to: p0
    length: 532 m
    signalling: ballarat
    stops:
    - {id: h1, at: 325 m}
  - {id: s2, from: p2, to: p1, length: 291 m, signalling: ballarat}
  - {id: s3, from: p2, to: p0, length: 196 m, signalling: ballarat, sight: 337 m}
  places:
  - {id: p0, length: 108 m}
  - {id: p1, kind: junction}
  - {id: p2, kind: junction}
  circuits: []
trams:
- id: t0_0
  route: [p0, p2, p1, p0, p2, p1, p0]
  depart: 0.000 s
  car: c0
  length: 28 m
  speed: 60 km/h
  dwell: 0 s
  reaction: 0 s
- id: t1_0
  route: [p0, p1, p2, p0, p1, p2, p0]
  depart: 0.000 s
  car: c1
  length: 27 m
  speed: 37 km/h
  dwell: 60 s
  reaction: 0 s
- id: t2_0
  route: [p0, p2, p1, p0, p2, p1, p0]
  depart: 66.665 s
  car: c2
  length: 28 m
  speed: 20 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t2_1
  route: [p0, p2, p1, p0]
  depart: 636.442 s
  car: c2
  length: 28 m
  speed: 20 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t2_2
  route: [p0, p2, p1, p0]
  depart: 936.224 s
  car: c2
  length: 28 m
  speed: 20 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t3_0
  route: [p0, p1, p2, p0, p1, p2, p0]
  depart: 53.520 s
  car: c3
  length: 27 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t3_1
  route: [p0, p1, p2, p0]
  depart: 879.835 s
  car: c3
  length: 27 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t4_0
  route: [p0, p2, p1, p0, p2, p1, p0]
  depart: 107.040 s
  car: c4
  length: 22 m
  speed: 60 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t4_1
  route: [p0, h1, p0, p1, h1, p1, p0]
  depart: 1495.784 s
  car: c4
  length: 22 m
  speed: 60 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t4_2
  route: [p0, p1, p2, p0]
  depart: 2817.195 s
  car: c4
  length: 22 m
  speed: 60 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t5_0
  route: [p0, p2, p1, p0, p2, p1, p0]
  depart: 107.040 s
  car: c5
  length: 28 m
  speed: 60 km/h
  dwell: 20 s
  reaction: 0 s
- id: t5_1
  route: [p0, p1, p2, p0, p1, p2, p0]
  depart: 478.827 s
  car: c5
  length: 28 m
  speed: 60 km/h
  dwell: 20 s
  reaction: 0 s
- id: t5_2
  route: [p0, p2, p1, p0, p2, p1, p0]
  depart: 1182.903 s
  car: c5
  length: 28 m
  speed: 60 km/h
  dwell: 20 s
  reaction: 0 s
- id: t6_0
  route: [p0, p1, p2, p0, p1, p2, p0]
  depart: 160.560 s
  car: c6
  length: 28 m
  speed: 60 km/h
  dwell: 60 s
  reaction: 1.5 s
- id: t6_1
  route: [p0, p2, p1, p0]
  depart: 507.209 s
  car: c6
  length: 28 m
  speed: 60 km/h
  dwell: 60 s
  reaction: 1.5 s
- id: t7_0
  route: [p0, p2, p1, p0, p2, p1, p0]
  depart: 160.560 s
  car: c7
  length: 28 m
  speed: 60 km/h
  dwell: 20 s
  reaction: 0 s
