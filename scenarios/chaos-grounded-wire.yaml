format: 1
name: A green with no red
description: >-
  A ground on the line wire lets the green light without the red, and keeps the far contactor from
  restoring. The green stands until the lineman comes.
duration: 9 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 28, route: [city, park], depart: 2 min}
events:
  - {at: 0 s, do: ground, target: s1.line1}
  - {at: 5 min, do: repair, target: s1}
  - {at: 5 min, do: reset, target: s1}
expect:
  - {at: 60 s, box: s1.city, lit: [green]}
  - {at: 60 s, box: s1.park, lit: []}
  - {at: 4 min, tram: 28, doing: waiting_green}
  - {incidents: [unprotected], trips_completed: 2}
