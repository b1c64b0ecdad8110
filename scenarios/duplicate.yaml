format: 1
name: Running in duplicate
description: >-
  Tram 28 advises tram 27 and follows within 100 yards on its green. The leader clears the signal,
  so the duplicate covers its last yards unprotected; tram 14 sees it coming and waits.
duration: 5 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 28, route: [city, park], depart: 5 s, duplicate_of: 27}
  - {id: 14, route: [park, city], depart: 60 s}
expect:
  - {at: 60 s, tram: 28, doing: duplicate, on: s1}
  - {at: 60 s, box: s1.city, lit: [green]}
  - {at: 80 s, tram: 14, doing: waiting_red}
  - {incidents: [unprotected], trips_completed: 3}
