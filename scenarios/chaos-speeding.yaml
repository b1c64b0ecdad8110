format: 1
name: Too fast for the contactor
description: >-
  Tram 27's wheel flies over the restoring contactor. Its signals stay set with nobody to clear
  them, and the line jams.
duration: 5 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park]}
  - {id: 14, route: [park, city], depart: 20 s}
events:
  - {at: 30 s, do: speed, target: 27}
expect:
  - {at: 4 min, box: s1.park, lit: [red]}
  - {incidents: [deadlock], trips_completed: 1}
