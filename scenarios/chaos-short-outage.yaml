format: 1
name: Why the outage must be long
description: >-
  Power is back in five seconds, against the rule. Tram 14 is standing at the loop with its lights
  off and its motorman notices nothing, so he does not look at the timetable, and enters at full
  speed.
duration: 12 min
network:
  sections:
    - {id: s1, from: city, to: loop, length: 200 m}
    - {id: s2, from: loop, to: park, length: 800 m}
trams:
  - {id: 27, route: [park, loop]}
  - {id: 14, route: [city, loop, park], dwell: 30 s}
events:
  - {at: 65 s, do: power_dip, for: 5 s}
expect:
  - {at: 100 s, tram: 14, doing: running, on: s2}
  - {at: 100 s, tram: 27, doing: caution, on: s2}
  - {incidents: [unprotected, opposing], trips_completed: 2}
