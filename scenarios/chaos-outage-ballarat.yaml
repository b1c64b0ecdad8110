format: 1
name: The signal forgets a tram
description: >-
  Tram 27 is an extra, so the timetable does not warn tram 14 of it. The outage drops relay C,
  tram 14 gets a green, and they meet at a crawl. One backs out.
duration: 16 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park], depart: 10 s, timetabled: false}
  - {id: 14, route: [park, city], depart: 45 s}
events:
  - {at: 60 s, do: power_off, for: 20 s}
expect:
  - {at: 165 s, box: s1.park, lit: [green]}
  - {at: 165 s, tram: 27, on: s1}
  - {incidents: [unprotected, opposing], trips_completed: 2}
