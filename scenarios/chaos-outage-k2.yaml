format: 1
name: The wheel remembers
description: >-
  The outage of chaos-outage-ballarat, under the K-2. The count is mechanical, so the red comes
  back with the power.
duration: 16 min
network:
  signalling: k2
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park], depart: 10 s, timetabled: false}
  - {id: 14, route: [park, city], depart: 45 s}
events:
  - {at: 60 s, do: power_off, for: 20 s}
expect:
  - {at: 100 s, box: s1.park, lit: []}
  - {at: 165 s, box: s1.park, lit: [red]}
  - {at: 165 s, tram: 14, doing: waiting_red}
  - {incidents: [], trips_completed: 2}
