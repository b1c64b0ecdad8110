format: 1
name: A depot tram changes its pole
description: >-
  Tram 28 runs in behind service tram 27. Its motorman sees the green already showing and changes
  his pole, so the red stays against tram 14.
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
  - {id: 27, route: [sheds, entrance, beyond, gardens]}
  - {id: 28, route: [sheds, entrance, depot], depart: 40 s}
  - {id: 14, route: [gardens, beyond, entrance, sheds], depart: 45 s}
expect:
  - {at: 55 s, tram: 28, doing: pole_changed}
  - {at: 90 s, box: c.gardens, lit: [red]}
  - {incidents: [], trips_completed: 3}
