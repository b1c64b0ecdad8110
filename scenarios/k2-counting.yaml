format: 1
name: Three cars under the K-2
description: >-
  Each car is counted in and sees the disc change sides for it. The red stands until the last is
  counted out.
duration: 6 min
network:
  signalling: k2
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 1, route: [city, park]}
  - {id: 2, route: [city, park], depart: 25 s}
  - {id: 3, route: [city, park], depart: 50 s}
  - {id: 14, route: [park, city], depart: 60 s}
expect:
  - {at: 20 s, box: s1.city, lit: [green_right]}
  - {at: 45 s, box: s1.city, lit: [green_left]}
  - {at: 70 s, box: s1.city, lit: [green_right]}
  - {at: 70 s, box: s1.city, part: wheel, position: 3}
  - {at: 140 s, tram: 14, doing: waiting_red}
  - {incidents: [], trips_completed: 4}
