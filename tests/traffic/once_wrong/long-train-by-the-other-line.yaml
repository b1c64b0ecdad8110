# A random line on which a train that lay along both ends of a short double line struck one on the other line.
seed: 394
duration: 77423 s
rules: {longest_wait: 2 min}
network:
  sight: 150 m
  sections:
  - id: s1
    from: p1
    to: p0
    length: 1825 m
    signalling: apb-medium-speed
    stops:
    - {id: h1, at: 793 m}
  - {id: s2, from: p1, to: p2, length: 109 m, track: double}
  - id: s3
    from: p2
    to: p3
    length: 1889 m
    track: double
    signalling: three-position-double
    stops:
    - {id: h3, at: 1778 m}
  - {id: s4, from: p3, to: p4, length: 2407 m, signalling: apb-medium-speed}
  - {id: s5, from: p5, to: p4, length: 116 m, signalling: staff-and-ticket}
  - {id: s6, from: p6, to: p5, length: 601 m, signalling: apb-medium-speed}
  - {id: s7, from: p6, to: p7, length: 218 m, signalling: apb-medium-speed, sight: 120 m}
  places:
  - {id: p0, length: 197 m}
  - {id: p1, kind: junction}
  - {id: p2, length: 278 m}
  - {id: p3, length: 161 m}
  - {id: p4, length: 334 m, siding: true}
  - {id: p5, length: 208 m}
  - {id: p6, length: 157 m}
  - {id: p7, length: 240 m}
  circuits: []
trams:
- id: t0_0
  route: [p2, p1, h1, p1, h1, p1, p2]
  depart: 0.000 s
  car: c0
  length: 68 m
  speed: 16 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t0_1
  route: [p2, p1, p0]
  depart: 2152.608 s
  car: c0
  length: 68 m
  speed: 16 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t1_0
  route: [p2, p1, h1, p1, h1, p1, p2]
  depart: 61.411 s
  car: c1
  length: 122 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 0 s
- id: t1_1
  route: [p2, p1, h1, p1, h1, p1, p2]
  depart: 2255.479 s
  car: c1
  length: 122 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 0 s
- id: t1_2
  route: [p2, p1, h1, p1, h1, p1, p2]
  depart: 3693.858 s
  car: c1
  length: 122 m
  speed: 60 km/h
  dwell: 5 s
  reaction: 0 s
- id: t2_0
  route: [p2, p1, h1, p1, h1, p1, p2]
  depart: 169.140 s
  car: c2
  length: 122 m
  speed: 55 km/h
  dwell: 0 s
  reaction: 0 s
- id: t3_0
  route: [p2, p1, h1, p1, h1, p1, p2]
  depart: 228.150 s
  car: c3
  length: 24 m
  speed: 60 km/h
  dwell: 20 s
  reaction: 0 s
- id: t3_1
  route: [p2, p1, h1, p1, h1, p1, p2]
  depart: 1538.570 s
  car: c3
  length: 24 m
  speed: 60 km/h
  dwell: 20 s
  reaction: 0 s
