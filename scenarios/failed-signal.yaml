format: 1
name: A failed signal, and a pilot
description: >-
  A line wire is down. The motorman tries twice, sends word to the traffic office, and creeps
  through behind a pilot, who holds tram 14 at the far end.
duration: 11 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 4 min}
events:
  - {at: 0 s, do: break, target: s1.line1}
expect:
  - {at: 60 s, tram: 27, doing: waiting_pilot, on: city}
  - {at: 270 s, tram: 27, doing: piloted, on: s1}
  - {at: 270 s, tram: 14, doing: waiting_oncoming, on: park}
  - {incidents: [unprotected], trips_completed: 2}
