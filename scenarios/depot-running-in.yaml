format: 1
name: Running in to the depot
description: >-
  A tram from each side in turn sets the signal at its loop and clears it near the depot entrance.
duration: 6 min
note: The behaviour is that of the 1937 instructions; the wiring and distances are our reconstruction.
network:
  sections:
    - {id: approach, from: sheds, to: entrance, length: 60 m}
    - {id: points, from: entrance, to: beyond, length: 35 m}
    - {id: lakeside, from: beyond, to: gardens, length: 600 m}
    - {id: depot_road, from: entrance, to: depot, length: 120 m, track: double, speed: 15 km/h}
  places:
    - {id: sheds, name: Tram Sheds loop}
    - {id: entrance, name: Depot entrance, kind: junction}
    - {id: beyond, name: Past the depot, kind: junction}
    - {id: gardens, name: Gardens North loop}
    - {id: depot, name: Depot, kind: depot}
  circuits:
    - id: c
      signalling: ballarat-depot
      places: {sheds: sheds, entrance: entrance, beyond: beyond, gardens: gardens, depot: depot}
trams:
  - {id: 27, route: [sheds, entrance, depot]}
  - {id: 14, route: [gardens, beyond, entrance, depot], depart: 2 min}
expect:
  - {at: 10 s, box: c.gardens, lit: [red]}
  - {at: 10 s, box: c.entrance, lit: [green]}
  - {at: 40 s, box: c.gardens, lit: []}
  - {at: 150 s, box: c.entrance, lit: [red]}
  - {at: 150 s, box: c.sheds, lit: [red]}
  - {at: 250 s, box: c.gardens, lit: []}
  - {incidents: [], trips_completed: 2}
