# Grenville Street, Bridge Street and the two eastern routes: three ordinary circuits and a
# selector. The 1937 instructions state the behaviour; the wiring and distances are our own.
#
#                                            /---- victoria
#   grenville -- neck ---- Bridge St ---- main_road
#                                            \---- pleasant
#
# From `grenville` to `neck` is where trams shunt, and is worked on sight.
format: 1
name: ballarat-grenville
title: Ballarat Grenville Street selector circuit
include: ballarat

designs:
  selector:
    parts:
      - {id: selector, kind: lever, positions: [off, victoria, pleasant]}
      # Two strips, so that one signal's holding feed cannot reach the other's coil.
      - {id: setting, label: S, kind: contactor, between: [trolley, first]}
      - {id: S2, label: S (second strip), kind: contact, between: [trolley, second], of: setting, when: [closed]}
      - {id: V1, label: Victoria St, kind: contact, between: [first, set_victoria], of: selector, when: [victoria]}
      - {id: P1, label: Mt Pleasant, kind: contact, between: [first, set_pleasant], of: selector, when: [pleasant]}
      - {id: V2, label: Victoria St, kind: contact, between: [second, via_victoria], of: selector, when: [victoria]}
      - {id: P2, label: Mt Pleasant, kind: contact, between: [second, via_pleasant], of: selector, when: [pleasant]}
    paths:
      setting: [setting, S2, V1, V2, P1, P2]
  route:
    like: end
    without: [setting]
    parts:
      # Bridge Street is set only through this contact, so no tram holds it without a route.
      - {id: C2, label: C (second front), kind: contact, between: [via, got], of: C, when: [up]}
    paths:
      setting: [C, green, C2, red, BA, RE]
  bridge:
    like: end
    without: [setting]

places: [grenville, neck, main_road, victoria, pleasant]
boxes:
  - {id: selector, design: selector, at: grenville, name: Selector switch}
  - {id: bridge_st, design: bridge, at: grenville, name: Bridge St signal}
  - {id: victoria_st, design: route, at: grenville, name: Victoria St signal}
  - {id: mt_pleasant, design: route, at: grenville, name: Mt Pleasant signal}
  - {id: main_road, design: end, at: main_road}
  - {id: victoria, design: end, at: victoria}
  - {id: pleasant, design: end, at: pleasant}
cables:
  - {from: selector, to: bridge_st, wires: {bridge_set: [set_bridge, coil]}}
  - from: selector
    to: victoria_st
    wires: {victoria_set: [set_victoria, coil], victoria_via: [via_victoria, via], victoria_got: [set_bridge, got]}
  - from: selector
    to: mt_pleasant
    wires: {pleasant_set: [set_pleasant, coil], pleasant_via: [via_pleasant, via], pleasant_got: [set_bridge, got]}
  - {from: bridge_st, to: main_road, wires: {bridge1: [out, in], bridge2: [in, out]}}
  - {from: victoria_st, to: victoria, wires: {victoria1: [out, in], victoria2: [in, out]}}
  - {from: mt_pleasant, to: pleasant, wires: {pleasant1: [out, in], pleasant2: [in, out]}}
contactors:
  # Outward: one contactor sets two signals, which are cleared past Main Road and at the loop.
  - {box: selector, part: setting, going: [grenville, neck], before: 25 m, reversing: setting}
  - {box: main_road, part: restoring, going: [main_road, victoria], along: 12 m}
  - {box: main_road, part: restoring, going: [main_road, pleasant], along: 12 m}
  - {box: victoria, part: restoring, going: [main_road, victoria], after: 12 m, reversing: restoring}
  - {box: pleasant, part: restoring, going: [main_road, pleasant], after: 12 m, reversing: restoring}
  # Inward: the loop's signal, then Bridge Street's, and only then is the loop's cleared.
  - {box: victoria, part: setting, going: [victoria, main_road], before: 25 m, reversing: setting}
  - {box: pleasant, part: setting, going: [pleasant, main_road], before: 25 m, reversing: setting}
  - {box: main_road, part: setting, going: [victoria, main_road], along: -45 m, reversing: setting}
  - {box: main_road, part: setting, going: [pleasant, main_road], along: -45 m, reversing: setting}
  - {box: victoria_st, part: restoring, going: [victoria, main_road], along: -10 m}
  - {box: mt_pleasant, part: restoring, going: [pleasant, main_road], along: -10 m}
  # A tram that only shunts must work "no signal", so this is for those from Bridge Street alone.
  - {box: bridge_st, part: restoring, going: [neck, grenville], coming_from: main_road, along: 8 m}
entries:
  - {going: [grenville, neck], boxes: [bridge_st], selector: [selector, selector, off]}
  - {going: [grenville, neck, main_road, victoria], boxes: [victoria_st, bridge_st],
     contactor: [selector, setting], selector: [selector, selector, victoria]}
  - {going: [grenville, neck, main_road, pleasant], boxes: [mt_pleasant, bridge_st],
     contactor: [selector, setting], selector: [selector, selector, pleasant]}
  - {going: [victoria, main_road], boxes: [victoria], contactor: [victoria, setting]}
  - {going: [pleasant, main_road], boxes: [pleasant], contactor: [pleasant, setting]}
  - {going: [main_road, neck], boxes: [main_road], contactor: [main_road, setting], limit: -20 m}
  # The red at Grenville Street keeps shunters out of the neck, so that is the inward tram's too.
  - {going: [main_road, neck, grenville], boxes: [main_road], contactor: [main_road, setting],
     limit: -20 m}
guards:
  - {going: [neck, main_road], boxes: [main_road]}
  - {going: [main_road, neck], boxes: [bridge_st]}
  - {going: [main_road, victoria], boxes: [victoria]}
  - {going: [main_road, pleasant], boxes: [pleasant]}
  - {going: [victoria, main_road], boxes: [victoria_st, bridge_st]}
  - {going: [pleasant, main_road], boxes: [mt_pleasant, bridge_st]}
