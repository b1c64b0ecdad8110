format: 1
name: Into the City by Bridge Street
description: >-
  Two trams come in from the east and share Bridge Street in turn. Tram 11 must not leave
  Grenville Street against the Bridge Street red, although its route is clear.
duration: 9 min
note: The behaviour is that of the 1937 instructions; the wiring and distances are our reconstruction.
network:
  sections:
    - {id: shunt, from: grenville, to: neck, length: 35 m}
    - {id: bridge, from: neck, to: main_road, length: 330 m}
    - {id: victoria, from: main_road, to: king_st, length: 850 m}
    - {id: pleasant, from: main_road, to: grant_st, length: 600 m}
  places:
    - {id: grenville, name: Grenville St}
    - {id: neck, name: Shunting neck, kind: junction}
    - {id: main_road, name: Main Road, kind: junction}
    - {id: king_st, name: King St loop}
    - {id: grant_st, name: Grant St loop}
  circuits:
    - id: east
      signalling: ballarat-grenville
      places: {grenville: grenville, neck: neck, main_road: main_road, victoria: king_st, pleasant: grant_st}
trams:
  - {id: 14, route: [grant_st, main_road, neck, grenville]}
  - {id: 27, route: [king_st, main_road, neck, grenville]}
  - {id: 11, route: [grenville, neck, main_road, grant_st], depart: 115 s}
expect:
  - {at: 30 s, box: east.mt_pleasant, lit: [red]}
  - {at: 30 s, box: east.bridge_st, lit: []}
  - {at: 125 s, box: east.mt_pleasant, lit: []}
  - {at: 125 s, box: east.bridge_st, lit: [red]}
  - {at: 125 s, tram: 11, doing: waiting_red}
  - {at: 145 s, tram: 27, doing: waiting_green, on: victoria}
  - {incidents: [], trips_completed: 3}
