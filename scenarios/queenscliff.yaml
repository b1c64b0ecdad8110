format: 1
name: Three ways of working the Queenscliff line
description: >-
  Under staff and ticket an early train takes a ticket and the mixed takes the staff, so the
  switch trip to Cheetham's siding is stranded until the mixed comes back, which is too soon for
  the staff to be fetched by road. With electric staff it goes as soon as the mixed is out of the
  section. With the composite staff a second excursion follows the first past the block post.
duration: 50 min
note: >-
  The source gives the three systems, and says why the switch trip probably needed electric staff.
  The working, the wiring, the distances and the timetable are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: ticket, from: south_geelong, to: drysdale, length: 4000 m, signalling: staff-and-ticket-siding, stops: [{id: siding, name: Cheetham's siding, at: 1 km}]}
    - {id: electric, from: south_geelong_1913, to: drysdale_1913, length: 4000 m, signalling: electric-staff-siding, stops: [{id: siding_1913, name: Cheetham's siding, at: 1 km}]}
    - {id: composite, from: south_geelong_1930, to: drysdale_1930, length: 4000 m, signalling: composite-staff}
trams:
  - {id: early, route: [south_geelong, drysdale], speed: 60 km/h, length: 60 m, dwell: 0 s}
  - {id: mixed, route: [south_geelong, drysdale], speed: 60 km/h, length: 60 m, depart: 6 min, dwell: 0 s}
  - {id: switch, route: [south_geelong, siding, south_geelong], speed: 60 km/h, length: 60 m, depart: 12 min, timetabled: false}
  - {id: mixed_back, route: [drysdale, south_geelong], speed: 60 km/h, length: 60 m, depart: 35 min, dwell: 0 s}
  - {id: mixed_1913, route: [south_geelong_1913, drysdale_1913], speed: 60 km/h, length: 60 m, depart: 6 min, dwell: 0 s}
  - {id: switch_1913, route: [south_geelong_1913, siding_1913, south_geelong_1913], speed: 60 km/h, length: 60 m, depart: 12 min, timetabled: false}
  - {id: mixed_back_1913, route: [drysdale_1913, south_geelong_1913], speed: 60 km/h, length: 60 m, depart: 35 min, dwell: 0 s}
  - {id: excursion_1, route: [south_geelong_1930, drysdale_1930], speed: 60 km/h, length: 60 m}
  - {id: excursion_2, route: [south_geelong_1930, drysdale_1930], speed: 60 km/h, length: 60 m, depart: 1 min}
expect:
  - {at: 2 min, tram: early, on: ticket}
  - {at: 120 s, box: ticket.south_geelong, part: staff, position: holding}
  - {at: 1800 s, box: ticket.drysdale, part: staff, position: holding}
  - {at: 30 min, tram: switch, doing: waiting_authority}
  - {at: 13 min, tram: switch_1913, on: electric}
  - {at: 14 min, box: electric.siding, part: points, position: reverse}
  - {at: 4 min, tram: excursion_1, on: composite}
  - {at: 4 min, tram: excursion_2, on: composite}
  - {at: 240 s, box: composite.south_geelong_1930, part: tokens, position: 19}
  - {at: 900 s, box: composite.drysdale_1930, part: tokens, position: 21}
  - {incidents: [], trips_completed: 9}
