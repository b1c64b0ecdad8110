format: 1
name: A duplicate clears the signal of the tram behind
description: >-
  Tram 27 clears the signal, and tram 29, waiting at the City, sets its own at once. Then slow
  duplicate 28 reaches the restoring contactor and clears that too. Nothing has failed and nobody
  has broken a rule, yet tram 14 gets a green against tram 29.
duration: 12 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 28, route: [city, park], duplicate_of: 27, speed: 22 km/h}
  - {id: 29, route: [city, park], depart: 30 s}
  - {id: 14, route: [park, city], depart: 60 s}
expect:
  - {at: 135 s, tram: 29, on: s1}
  - {at: 135 s, box: s1.park, lit: [green]}
  - {incidents: [unprotected, opposing], trips_completed: 4}
