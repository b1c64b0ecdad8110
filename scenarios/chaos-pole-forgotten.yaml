format: 1
name: The depot tram forgets to change its pole
description: >-
  As depot-pole-change, but tram 28 clears the signal that protects tram 27. Tram 14 gets a green
  and meets it.
duration: 12 min
note: The 1937 instructions warn against this mistake; the wiring and distances are our reconstruction.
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
events:
  - {at: 0 s, do: forget, target: 28}
expect:
  - {at: 80 s, box: c.gardens, lit: [green]}
  - {at: 80 s, tram: 27, on: lakeside}
  - {incidents: [unprotected, opposing], trips_completed: 3}
