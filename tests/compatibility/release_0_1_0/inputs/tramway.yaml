format: 1
name: A tramway with faults
duration: 6 min
seed: 3
network:
  sections:
    - {id: s1, from: town, to: lake, length: 300 m, signalling: pilot-lamp.yaml}
trams:
  - {id: 27, route: [town, lake], depart: "08:00:05"}
  - {id: 14, route: [lake, town], depart: "08:02:40"}
events:
  - {at: 30 s, do: break, target: s1.line1, for: 10 s}
  - {at: 45 s, do: power_off, for: 5 s}
  - {at: 5 min, do: burn, target: s1.lake.pilot}
random_faults:
  - {do: leak, target: "s1.*", every: 3 min, for: 10 s}
expect:
  - {at: 25 s, box: s1.lake, lit: [pilot, red]}
  - {trips_completed: 2}
