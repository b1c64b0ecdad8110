format: 1
name: A tramway with faults
duration: 360 s
network:
  sections:
  - {id: s1, from: town, to: lake, length: 300 m, signalling: pilot-lamp.yaml}
trams:
- id: '27'
  route: [town, lake]
  depart: 08:00:05
- id: '14'
  route: [lake, town]
  depart: 08:02:40
events:
- {do: break, target: s1.line1, for: 10 s, at: 30 s}
- {do: power_off, for: 5 s, at: 45 s}
- {do: burn, target: s1.lake.pilot, at: 300 s}
random_faults: []
netlists:
  pilot-lamp.yaml:
    format: 1
    name: pilot-lamp
    include: ballarat
    working: non-counting
    values: {RE: 700 ohm, pilot: 2000 ohm}
    designs:
      end:
        like: end
        parts:
        - id: pilot
          kind: lamp
          between: [trolley, earth]
          ohms: $pilot
          lit_from: 0.2 A
