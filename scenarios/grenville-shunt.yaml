format: 1
name: Shunting at Grenville Street
description: >-
  The last tram left the selector at Victoria St. Tram 27 turns it off, so running under the
  contactor to change roads works no signal.
duration: 2 min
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
  - {id: 27, route: [grenville, neck, grenville], depart: 5 s}
events:
  - {at: 0 s, do: lever, target: east.selector.selector, position: victoria}
expect:
  - {at: 30 s, tram: 27, on: shunt}
  - {at: 30 s, box: east.selector, part: selector, position: off}
  - {at: 30 s, box: east.victoria_st, lit: []}
  - {at: 30 s, box: east.bridge_st, lit: []}
  - {incidents: [], trips_completed: 1}
