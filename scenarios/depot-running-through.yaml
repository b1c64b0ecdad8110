format: 1
name: Running past the depot
description: >-
  A tram for the Gardens clears its signal before the depot points, and sets it again past them
  under the eye of the supplementary box. One from the Gardens restores near the entrance.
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
  - {id: 27, route: [sheds, entrance, beyond, gardens], reaction: 0 s}
  - {id: 14, route: [gardens, beyond, entrance, sheds], depart: 60 s}
expect:
  - {at: 10 s, box: c.gardens, lit: [red]}
  - {at: 22 s, box: c.gardens, lit: []}
  - {at: 40 s, box: c.entrance, lit: [green]}
  - {at: 70 s, tram: 14, doing: waiting_red}
  - {at: 300 s, box: c.gardens, lit: []}
  - {incidents: [], trips_completed: 2}
