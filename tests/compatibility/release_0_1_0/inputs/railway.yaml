format: 1
name: A railway with faults
duration: 4 min
network:
  loop_length: 200 m
  sight: 300 m
  sections:
    - {id: s1, from: a, to: b, length: 1000 m, signalling: tyers-key-token}
trams:
  - {id: down, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
events:
  - {at: 1 min, do: burn, target: s1.b.red}
  - {at: 70 s, do: hold, target: down, for: 10 s}
expect:
  - {trips_completed: 1}
