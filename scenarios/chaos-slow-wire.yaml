format: 1
name: If the line wire took seconds
description: >-
  For teachers: the circuit is a lock that works only because the wire is quicker than the relays.
  Delay its messages by three seconds, and two trams that arrive together both see a steady green.
duration: 12 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park], depart: 5 s}
  - {id: 14, route: [park, city], depart: 5 s}
events:
  - {at: 1 s, do: delay, target: s1.line1, by: 3 s, for: 20 s}
expect:
  - {at: 11 s, box: s1.city, lit: [green]}
  - {at: 11 s, box: s1.park, lit: [green]}
  - {incidents: [unprotected, opposing], trips_completed: 2}
