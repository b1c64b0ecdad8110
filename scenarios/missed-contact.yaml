format: 1
name: The wheel misses the contactor
description: >-
  No light shows, so the motorman reverses. Running back into the contactor gives him his green.
duration: 3 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
events:
  - {at: 0 s, do: miss, target: s1.city.setting, for: 7 s}
expect:
  - {at: 8 s, tram: 27, doing: no_light}
  - {at: 8 s, box: s1.city, lit: []}
  - {at: 40 s, box: s1.city, lit: [green]}
  - {incidents: [], trips_completed: 1}
