format: 1
name: The reserve lamp cuts in
description: >-
  Under the K-2 a burnt red drops its pick-up magnet, which lights the reserve. Nobody is delayed.
duration: 5 min
network:
  signalling: k2
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 20 s}
events:
  - {at: 30 s, do: burn, target: s1.park.red}
expect:
  - {at: 29 s, box: s1.park, part: red_pick_up, position: up}
  - {at: 31 s, box: s1.park, part: red_pick_up, position: down}
  - {at: 31 s, box: s1.park, lit: [red]}
  - {incidents: [], trips_completed: 2}
