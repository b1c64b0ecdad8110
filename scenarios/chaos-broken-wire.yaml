format: 1
name: A wire breaks behind a tram
description: >-
  The break drops relay C and darkens both ends. The other wire is sound, so tram 14 gets a green.
  They stop on sight and one backs out.
duration: 9 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 20 s}
events:
  - {at: 30 s, do: break, target: s1.line1}
  - {at: 3 min, do: repair, target: s1}
expect:
  - {at: 45 s, box: s1.park, lit: [green]}
  - {incidents: [unprotected, opposing], trips_completed: 2}
