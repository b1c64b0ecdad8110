# A random line on which a train in a queue reported a signal that it had not reached.
seed: 939
duration: 53922 s
rules: {longest_wait: 10 min}
network:
  sight: 150 m
  sections:
  - {id: s1, from: p1, to: p0, length: 683 m, track: double}
  - id: s2
    from: p2
    to: p1
    length: 119 m
    signalling: three-position-block
    stops:
    - {id: h2, at: 13 m}
  - {id: s3, from: p2, to: p3, length: 2867 m, track: double, sight: 619 m}
  places:
  - {id: p0, length: 210 m}
  - {id: p1, length: 81 m}
  - {id: p2, length: 121 m}
  - {id: p3, length: 255 m}
  circuits: []
trams:
- id: t0_0
  route: [p2, p1, p0]
  depart: 19.255 s
  car: c0
  length: 29 m
  speed: 92 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t0_1
  route: [p0, p1, p2, p3]
  depart: 104.860 s
  car: c0
  length: 29 m
  speed: 92 km/h
  dwell: 5 s
  reaction: 1.5 s
  calls:
  - {at: p1, depart: 1983 s}
- id: t1_0
  route: [p0, p1, p2]
  depart: 69.980 s
  car: c1
  length: 29 m
  speed: 92 km/h
  dwell: 5 s
  reaction: 1.5 s
  acceleration: 0.95 m/s2
  braking: 0.82 m/s2
- id: t2_0
  route: [p2, p1, p0]
  depart: 189.888 s
  car: c2
  length: 29 m
  speed: 49 km/h
  dwell: 0 s
  reaction: 1.5 s
- id: t2_1
  route: [p0, p1, p2]
  depart: 1343.254 s
  car: c2
  length: 29 m
  speed: 49 km/h
  dwell: 0 s
  reaction: 1.5 s
- id: t2_2
  route: [p2, p1, p0]
  depart: 2263.543 s
  car: c2
  length: 29 m
  speed: 49 km/h
  dwell: 0 s
  reaction: 1.5 s
  calls:
  - {at: p1, depart: 3579 s}
- id: t3_0
  route: [p0, p1, p2]
  depart: 149.100 s
  car: c3
  length: 29 m
  speed: 92 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t4_0
  route: [p0, p1, p2]
  depart: 298.200 s
  car: c4
  length: 29 m
  speed: 92 km/h
  dwell: 60 s
  reaction: 1.5 s
- id: t5_0
  route: [p2, p1, p0]
  depart: 298.200 s
  car: c5
  length: 29 m
  speed: 92 km/h
  dwell: 20 s
  reaction: 0 s
- id: t5_1
  route: [p0, p1, p2, h2, p2]
  depart: 678.348 s
  car: c5
  length: 29 m
  speed: 92 km/h
  dwell: 20 s
  reaction: 0 s
- id: t5_2
  route: [p2, h2, p2, p1, p0]
  depart: 2051.092 s
  car: c5
  length: 29 m
  speed: 92 km/h
  dwell: 20 s
  reaction: 0 s
- id: t6_0
  route: [p0, p1, p2]
  depart: 447.300 s
  car: c6
  length: 29 m
  speed: 92 km/h
  dwell: 0 s
  reaction: 1.5 s
  acceleration: 0.69 m/s2
  braking: 0.90 m/s2
- id: t7_0
  route: [p0, p1, p2]
  depart: 447.300 s
  car: c7
  length: 29 m
  speed: 61 km/h
  dwell: 0 s
  reaction: 1.5 s
- id: t8_0
  route: [p2, p1, p0]
  depart: 596.400 s
  car: c8
  length: 16 m
  speed: 31 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t8_1
  route: [p0, p1, p2]
  depart: 929.506 s
  car: c8
  length: 16 m
  speed: 31 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t8_2
  route: [p2, p1, p0]
  depart: 2147.236 s
  car: c8
  length: 16 m
  speed: 31 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t9_0
  route: [p2, p1, p0]
  depart: 596.400 s
  car: c9
  length: 29 m
  speed: 89 km/h
  dwell: 5 s
  reaction: 1.5 s
