format: 1
name: The same break, on a blind curve
description: >-
  With only 15 m of sight there is no room to stop.
duration: 4 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m, sight: 15 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 20 s}
events:
  - {at: 30 s, do: break, target: s1.line1}
expect:
  - {at: 3 min, tram: 27, doing: wrecked, on: s1}
  - {incidents: [unprotected, opposing, collision], trips_completed: 0}
