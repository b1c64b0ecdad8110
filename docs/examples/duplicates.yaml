format: 1
name: A duplicate that straggles, and a tram the other way
description: >-
  Tram 2 duplicates tram 1 over three sections. Their stops vary, so the gap between them does.
  Trams 3 and 4 come the other way, and wait at the loops for the signal to clear.
duration: 25 min
network:
  sections:
    - {id: s1, from: a, to: b, length: 800 m}
    - {id: s2, from: b, to: c, length: 800 m}
    - {id: s3, from: c, to: d, length: 800 m}
trams:
  - {id: 1, route: [a, b, c, d], dwell: 15 s, dwell_spread: 15 s}
  - {id: 2, route: [a, b, c, d], depart: 5 s, duplicate_of: 1, dwell: 5 s, dwell_spread: 50 s}
  - {id: 3, route: [d, c, b, a], depart: 60 s, dwell: 15 s, dwell_spread: 15 s}
  - {id: 4, route: [d, c, b, a], depart: 330 s, dwell: 15 s, dwell_spread: 15 s}
