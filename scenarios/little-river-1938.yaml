format: 1
name: An overrun at Little River, and the same overrun later
description: >-
  A goods shunts out as far as the departure signal while a passenger train runs 80 m past the
  outer home. Where the two signals stand 2 m apart they collide. Where they stand 300 m apart the
  passenger train stops, reports the overrun, and is given leave to set back.
duration: 14 min
note: The source gives the signals and the collision; the overrun, its length and the timings are our own.
network:
  signalling: apb-normally-stop
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: then, from: lara, to: limit, length: 2400 m}
    - {id: then_yard, from: limit, to: little_river, length: 500 m, signalling: station-limits, values: {separation: 2}}
    - {id: later, from: lara_later, to: limit_later, length: 2400 m}
    - {id: later_yard, from: limit_later, to: little_river_later, length: 500 m, signalling: station-limits, values: {separation: 300}}
  places:
    - {id: limit, kind: junction}
    - {id: limit_later, kind: junction}
trams:
  - {id: passenger, route: [lara, limit, little_river], speed: 60 km/h, length: 60 m}
  - {id: goods, route: [little_river, limit, little_river], speed: 60 km/h, length: 60 m, dwell: 4 min}
  - {id: passenger_later, route: [lara_later, limit_later, little_river_later], speed: 60 km/h, length: 60 m}
  - {id: goods_later, route: [little_river_later, limit_later, little_river_later], speed: 60 km/h, length: 60 m, dwell: 4 min}
events:
  - {at: 0 s, do: overrun, target: passenger, distance: 80 m}
  - {at: 0 s, do: overrun, target: passenger_later, distance: 80 m}
expect:
  - {at: 4 min, tram: passenger, doing: wrecked}
  - {at: 4 min, tram: goods, doing: wrecked}
  - {at: 4 min, tram: passenger_later, doing: overran, on: later}
  - {at: 290 s, tram: passenger_later, doing: setting_back, on: later}
  - {incidents: [opposing, collision], trips_completed: 2}
