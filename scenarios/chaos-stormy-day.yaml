format: 1
name: A stormy afternoon
description: >-
  Wires break, poles leave the wire and the power trips, all at seeded random times. Every tram
  gets there in the end. Try other seeds.
duration: 5 h
network:
  sections:
    - {id: s1, from: city, to: loop, length: 500 m}
    - {id: s2, from: loop, to: park, length: 800 m}
services:
  - {id: out, route: [city, loop, park], first: "08:00", last: "11:40", every: 20 min}
  - {id: in, route: [park, loop, city], first: "08:00", last: "11:40", every: 20 min}
random_faults:
  - {do: break, every: 40 min, for: 5 min, last: "12:00"}
  - {do: dewire, every: 5 min, for: 45 s, last: "12:00"}
  - {do: power_off, every: 1 h, for: 10 s, last: "12:00"}
expect:
  - {trips_completed: 24}
