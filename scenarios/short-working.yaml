format: 1
name: To Victoria Park only
description: >-
  Tram 35 turns back within the section and, returning, restores the signal that it set. Haddon
  Street was arranged in the same way.
duration: 6 min
note: The behaviour is that of the 1937 instructions; the wiring and distances are our reconstruction.
network:
  signalling: ballarat-short-working
  sections:
    - {id: s1, from: victoria_park, to: west_loop, length: 850 m, stops: [{id: terminus, at: 250 m}]}
trams:
  - {id: 35, route: [victoria_park, terminus, victoria_park]}
  - {id: 14, route: [west_loop, victoria_park], depart: 30 s, dwell: 0 s}
expect:
  - {at: 60 s, box: s1.victoria_park, lit: [green]}
  - {at: 100 s, tram: 14, doing: waiting_red}
  - {at: 160 s, box: s1.victoria_park, lit: [red]}
  - {incidents: [], trips_completed: 2}
