format: 1
name: Winter's block over staff and ticket
description: >-
  One staff section is two block sections. A train on a ticket passes South Geelong, and the one with
  the staff may then follow it. The train the other way waits for the staff.
duration: 20 min
note: The source gives the sections. The working, the wiring, the distances and the timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: geelong, to: queenscliff_junction, length: 4000 m, signalling: winters-block-over-staff}
trams:
  - {id: first, route: [geelong, queenscliff_junction], speed: 60 km/h, length: 60 m, depart: 10 s}
  - {id: second, route: [geelong, queenscliff_junction], speed: 60 km/h, length: 60 m, depart: 1 min}
  - {id: up, route: [queenscliff_junction, geelong], speed: 60 km/h, length: 60 m, depart: 5 min}
expect:
  - {at: 2 min, tram: second, doing: waiting_authority}
  - {at: 4 min, tram: first, on: s1}
  - {at: 4 min, tram: second, on: s1}
  - {at: 6 min, tram: up, doing: waiting_authority}
  - {incidents: [], trips_completed: 3}
