# A random line on which a shunter stood in the only road at Grenville Street.
seed: 291
duration: 52182 s
rules: {longest_wait: 10 min}
network:
  sight: 35 m
  sections:
  - {id: s1, from: p0, to: p1, length: 415 m, signalling: k2}
  - {id: s2, from: p2, to: p1, length: 949 m, signalling: k2}
  - id: s3
    from: p3
    to: p2
    length: 275 m
    signalling: k2
    stops:
    - {id: h3, at: 43 m}
  - {id: s4, from: p0, to: neck, length: 35 m}
  - {id: s5, from: neck, to: main_road, length: 330 m}
  - {id: s6, from: main_road, to: victoria, length: 569 m}
  - {id: s7, from: main_road, to: pleasant, length: 1680 m}
  places:
  - {id: p0, length: 127 m, roads: 1}
  - {id: p1, length: 304 m, roads: 3}
  - {id: p2, length: 292 m}
  - {id: p3, length: 79 m}
  - {id: neck, kind: junction}
  - {id: main_road, kind: junction}
  - {id: victoria, length: 73 m, roads: 4}
  - {id: pleasant, length: 264 m, roads: 4}
  circuits:
  - id: c
    signalling: ballarat-grenville
    places: {grenville: p0, neck: neck, main_road: main_road, victoria: victoria, pleasant: pleasant}
trams:
- id: t0_0
  route: [p0, neck, p0]
  depart: 49.073 s
  car: c0
  length: 20 m
  speed: 22 km/h
  dwell: 20 s
  reaction: 0 s
- id: t1_0
  route: [victoria, main_road, neck, p0, p1]
  depart: 0.000 s
  car: c1
  length: 20 m
  speed: 25 km/h
  dwell: 0 s
  reaction: 1.5 s
- id: t2_0
  route: [p0, neck, p0]
  depart: 132.696 s
  car: c2
  length: 20 m
  speed: 20 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t3_0
  route: [p1, p0, neck, main_road, victoria]
  depart: 147.034 s
  car: c3
  length: 20 m
  speed: 17 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t3_1
  route: [victoria, main_road, neck, p0, p1]
  depart: 1296.762 s
  car: c3
  length: 20 m
  speed: 17 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t4_0
  route: [p0, neck, p0]
  depart: 265.392 s
  car: c4
  length: 20 m
  speed: 16 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t4_1
  route: [p0, neck, main_road, pleasant]
  depart: 523.320 s
  car: c4
  length: 20 m
  speed: 16 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t4_2
  route: [pleasant, main_road, neck, p0]
  depart: 1201.848 s
  car: c4
  length: 20 m
  speed: 16 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t5_0
  route: [victoria, main_road, neck, p0, p1]
  depart: 284.264 s
  car: c5
  length: 20 m
  speed: 25 km/h
  dwell: 5 s
  reaction: 1.5 s
- id: t6_0
  route: [p1, p0, neck, main_road, victoria]
  depart: 419.959 s
  car: c6
  length: 18 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 0 s
- id: t6_1
  route: [victoria, main_road, neck, p0, p1]
  depart: 580.889 s
  car: c6
  length: 18 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 0 s
- id: t6_2
  route: [p1, p0, neck, main_road, victoria]
  depart: 596.062 s
  car: c6
  length: 18 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 0 s
- id: t7_0
  route: [p0, neck, p0]
  depart: 398.088 s
  car: c7
  length: 20 m
  speed: 25 km/h
  dwell: 0 s
  reaction: 0 s
  acceleration: 0.62 m/s2
  braking: 1.27 m/s2
- id: t8_0
  route: [p0, neck, p0]
  depart: 530.784 s
  car: c8
  length: 20 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 0 s
- id: t9_0
  route: [victoria, main_road, neck, p0, p1]
  depart: 544.517 s
  car: c9
  length: 20 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 1.5 s
- id: t9_1
  route: [p1, p0, neck, main_road, victoria]
  depart: 1186.884 s
  car: c9
  length: 20 m
  speed: 25 km/h
  dwell: 20 s
  reaction: 1.5 s
