format: 1
name: Running out of the depot
description: >-
  Tram 27, by Drummond Street North, works no signal. Tram 14, by Sturt Street West, takes its
  signal from the supplementary box.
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
  - {id: 27, route: [depot, entrance, sheds]}
  - {id: 14, route: [depot, entrance, beyond, gardens], depart: 2 min}
expect:
  - {at: 42 s, tram: 27, on: approach}
  - {at: 42 s, box: c.entrance, lit: []}
  - {at: 200 s, box: c.entrance, lit: [green]}
  - {at: 200 s, box: c.gardens, lit: [red]}
  - {incidents: [], trips_completed: 2}
