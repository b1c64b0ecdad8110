# A random line on which a tail was still across the points.
seed: 989
duration: 31124 s
rules: {longest_wait: 0 min}
network:
  sight: 52 m
  sections:
  - {id: s1, from: p0, to: p1, length: 2826 m, track: double}
  - {id: s2, from: p1, to: p2, length: 596 m, signalling: tyers-one-wire-block}
  - {id: s3, from: p3, to: p1, length: 1034 m, signalling: tyers-one-wire-block}
  - {id: s4, from: p0, to: p4, length: 1289 m, track: double}
  - id: s5
    from: p5
    to: p0
    length: 474 m
    signalling: apb-approach-cleared
    stops:
    - {id: h5, at: 350 m}
  - {id: s6, from: p2, to: p6, length: 142 m, signalling: tyers-one-wire-block}
  places:
  - {id: p0, length: 360 m}
  - {id: p1, kind: junction}
  - {id: p2, kind: junction}
  - {id: p3, length: 205 m, roads: 4}
  - {id: p4, length: 249 m}
  - {id: p5, length: 274 m}
  - {id: p6, length: 251 m}
  circuits: []
trams:
- id: t0_0
  route: [p0, p4]
  depart: 0.000 s
  car: c0
  length: 129 m
  speed: 47 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t0_1
  route: [p4, p0, p5]
  depart: 1226.314 s
  car: c0
  length: 129 m
  speed: 47 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t0_2
  route: [p5, h5, p5]
  depart: 2545.710 s
  car: c0
  length: 129 m
  speed: 47 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t1_0
  route: [p0, h5, p0, p4]
  depart: 36.928 s
  car: c1
  length: 68 m
  speed: 34 km/h
  dwell: 20 s
  reaction: 0 s
  acceleration: 1.27 m/s2
  braking: 0.40 m/s2
- id: t2_0
  route: [p4, p0, h5, p0]
  depart: 107.908 s
  car: c2
  length: 56 m
  speed: 58 km/h
  dwell: 60 s
  reaction: 1.5 s
  acceleration: 0.59 m/s2
  braking: 1.04 m/s2
- id: t3_0
  route: [p0, h5, p0, p4]
  depart: 91.880 s
  car: c3
  length: 115 m
  speed: 60 km/h
  dwell: 0 s
  reaction: 1.5 s
  acceleration: 1.14 m/s2
  braking: 0.79 m/s2
- id: t3_1
  route: [p4, p0, h5, p0]
  depart: 1630.751 s
  car: c3
  length: 115 m
  speed: 60 km/h
  dwell: 0 s
  reaction: 1.5 s
  acceleration: 1.14 m/s2
  braking: 0.79 m/s2
