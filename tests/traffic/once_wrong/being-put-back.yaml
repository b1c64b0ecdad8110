# A random line on which the lineman was called to a signal that was being put back.
seed: 977
duration: 28017 s
rules: {longest_wait: 10 min}
network:
  sight: 150 m
  sections:
  - {id: s1, from: p0, to: p1, length: 336 m, signalling: ballarat}
  - {id: s2, from: p1, to: p2, length: 295 m, signalling: ballarat, sight: 53 m}
  - {id: s3, from: p3, to: p2, length: 136 m, signalling: ballarat}
  - {id: s4, from: p3, to: p4, length: 503 m, signalling: ballarat}
  - id: s5
    from: p5
    to: p4
    length: 131 m
    signalling: ballarat
    stops:
    - {id: h5, at: 111 m}
  - {id: s6, from: p0, to: p5, length: 240 m, signalling: ballarat}
  places:
  - {id: p0, length: 214 m, siding: true}
  - {id: p1, length: 125 m}
  - {id: p2, length: 372 m, siding: true}
  - {id: p3, length: 267 m}
  - {id: p4, length: 133 m}
  - {id: p5, length: 136 m}
  circuits: []
trams:
- id: t0_0
  route: [p4, p5, p0]
  depart: 111.479 s
  car: c0
  length: 73 m
  speed: 66 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t0_1
  route: [p0, p5, p4]
  depart: 136.320 s
  car: c0
  length: 73 m
  speed: 66 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t0_2
  route: [p4, p5, p0]
  depart: 244.435 s
  car: c0
  length: 73 m
  speed: 66 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t1_0
  route: [p0, p5]
  depart: 0.000 s
  car: c1
  length: 73 m
  speed: 48 km/h
  dwell: 20 s
  reaction: 0 s
- id: t2_0
  route: [p1, p0, p5, h5, p5]
  depart: 1098.356 s
  car: c2
  length: 13 m
  speed: 66 km/h
  dwell: 5 s
  reaction: 0 s
- id: t2_1
  route: [p5, h5, p5, p0, p1]
  depart: 1375.418 s
  car: c2
  length: 13 m
  speed: 66 km/h
  dwell: 5 s
  reaction: 0 s
- id: t3_0
  route: [p1, p0, p5, h5, p5]
  depart: 745.200 s
  car: c3
  length: 78 m
  speed: 66 km/h
  dwell: 0 s
  reaction: 1.5 s
- id: t3_1
  route: [p5, p4, p3, p2]
  depart: 1943.563 s
  car: c3
  length: 78 m
  speed: 66 km/h
  dwell: 0 s
  reaction: 1.5 s
  calls:
  - {at: p4, depart: 2504 s}
- id: t4_0
  route: [p5, h5, p5, p0, p1]
  depart: 1692.701 s
  car: c4
  length: 38 m
  speed: 66 km/h
  dwell: 60 s
  reaction: 0 s
