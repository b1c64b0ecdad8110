format: 1
name: East from Grenville Street
description: >-
  Each motorman sets the selector to his route and gets two greens. Bridge Street clears near Main
  Road, so the Mt Pleasant tram can follow while the Victoria Street signal still stands.
duration: 6 min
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
  - {id: 27, route: [grenville, neck, main_road, king_st]}
  - {id: 14, route: [grenville, neck, main_road, grant_st], depart: 30 s}
expect:
  - {at: 20 s, box: east.selector, part: selector, position: victoria}
  - {at: 20 s, box: east.victoria_st, lit: [green]}
  - {at: 20 s, box: east.bridge_st, lit: [green]}
  - {at: 20 s, box: east.mt_pleasant, lit: []}
  - {at: 20 s, box: east.main_road, lit: [red]}
  - {at: 50 s, tram: 14, doing: waiting_green}
  - {at: 110 s, box: east.mt_pleasant, lit: [green]}
  - {at: 110 s, box: east.king_st, lit: [red]}
  - {at: 330 s, box: east.victoria_st, lit: []}
  - {incidents: [], trips_completed: 2}
