format: 1
name: Wind counts a car out
description: >-
  A worn restoring contactor bounces, and the K-2 counts out a car that is still in the section.
duration: 9 min
network:
  signalling: k2
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 20 s}
events:
  - {at: 30 s, do: bounce, target: s1.park.restoring, for: 2 s}
expect:
  - {at: 34 s, box: s1.city, part: wheel, position: 0}
  - {at: 34 s, tram: 27, on: s1}
  - {incidents: [unprotected, opposing], trips_completed: 2}
