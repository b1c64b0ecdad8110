# After Wodonga Coal Sidings, simplified to one signal each way. Switched out, they are automatics.
# Switched in, each needs its lever, and the "GR bridged by SR" contacts are themselves bridged, so
# that there are two short sections. The real box then also had control levers; this one has none,
# so while it is in, trains must not be sent towards it from both sides at once.
format: 1
name: apb-switch-out
title: Absolute Permissive Block with a box that switches out
include: apb-normally-stop
designs:
  cabin:
    parts:
      - {id: supply, kind: battery, between: [B, earth], mains: 600 V}
      - {id: closing, kind: lever, positions: [out, in]}
      - {id: switched_in, kind: contact, between: [B, n_in], of: closing, when: [in]}
      - {id: lever_down, kind: lever, positions: [normal, reverse], needs: {reverse: {lever_up: [normal]}}}
      - {id: down_automatic, kind: contact, between: [up_release, down_released], of: closing, when: [out]}
      - {id: down_lever, kind: contact, between: [n_in, down_released], of: lever_down, when: [reverse]}
      - {id: down_feed_p, kind: contact, between: [down_feed_p, up_through_p], of: closing, when: [out]}
      - {id: down_feed_n, kind: contact, between: [down_feed_n, up_through_n], of: closing, when: [out]}
      - {id: down_supply, kind: battery, between: [down_LB, down_LN], mains: 600 V}
      - {id: down_bridge_p, kind: contact, between: [down_LN, up_through_p], of: closing, when: [in]}
      - {id: down_bridge_n, kind: contact, between: [down_LB, up_through_n], of: closing, when: [in]}
      - {id: lever_up, kind: lever, positions: [normal, reverse], needs: {reverse: {lever_down: [normal]}}}
      - {id: up_automatic, kind: contact, between: [down_release, up_released], of: closing, when: [out]}
      - {id: up_lever, kind: contact, between: [n_in, up_released], of: lever_up, when: [reverse]}
      - {id: up_feed_p, kind: contact, between: [up_feed_p, down_through_p], of: closing, when: [out]}
      - {id: up_feed_n, kind: contact, between: [up_feed_n, down_through_n], of: closing, when: [out]}
      - {id: up_supply, kind: battery, between: [up_LB, up_LN], mains: 600 V}
      - {id: up_bridge_p, kind: contact, between: [up_LN, down_through_p], of: closing, when: [in]}
      - {id: up_bridge_n, kind: contact, between: [up_LB, down_through_n], of: closing, when: [in]}

boxes:
  - {id: sig1, design: departure, at: a, faces: b, name: Departure 1}
  - {id: sig4, design: automatic, at: a, towards: b, share: 0.5, faces: a, name: Signal 4}
  - {id: cabin, design: cabin, at: a, towards: b, share: 0.5, name: Intermediate box}
  - {id: sig3, design: automatic, at: a, towards: b, share: 0.5, faces: b, name: Signal 3}
  - {id: sig6, design: departure, at: b, faces: a, name: Departure 6}

cables:
  - from: sig1
    to: sig4
    wires: {down1p: [line_p, out_p], down1n: [line_n, through_n], up1p: [out_p, line_p],
            up1n: [through_n, line_n]}
  - from: sig4
    to: cabin
    wires: {up_a: [through_p, up_through_p], up_b: [through_n, up_through_n],
            up_c: [feed_p, up_feed_p], up_d: [feed_n, up_feed_n], up_e: [release, up_release],
            up_f: [released, up_released]}
  - from: sig3
    to: cabin
    wires: {down_a: [through_p, down_through_p], down_b: [through_n, down_through_n],
            down_c: [feed_p, down_feed_p], down_d: [feed_n, down_feed_n],
            down_e: [release, down_release], down_f: [released, down_released]}
  - from: sig3
    to: sig6
    wires: {down2p: [line_p, out_p], down2n: [line_n, through_n], up2p: [out_p, line_p],
            up2n: [through_n, line_n]}

tracks:
  - {box: sig1, part: track, going: [a, b], start: 0, end: 0.5}
  - {box: sig4, part: track, going: [a, b], start: 0, end: 0.5}
  - {box: sig3, part: track, going: [a, b], start: 0.5, end: 1}
  - {box: sig6, part: track, going: [a, b], start: 0.5, end: 1}

methods:
  down:
    routines:
      - {on: waiting, provided: {closing: [in]}, steps: [{move: [lever_down, reverse]}]}
      - {on: passed, provided: {lever_down: [reverse]}, steps: [{move: [lever_down, normal]}]}
  up:
    routines:
      - {on: waiting, provided: {closing: [in]}, steps: [{move: [lever_up, reverse]}]}
      - {on: passed, provided: {lever_up: [reverse]}, steps: [{move: [lever_up, normal]}]}

entries:
  - {going: [a, b], boxes: [sig1], signalman: a}
  - {going: [a, b], boxes: [sig3], share: 0.5, signalman: down}
  - {going: [b, a], boxes: [sig6], signalman: b}
  - {going: [b, a], boxes: [sig4], share: 0.5, signalman: up}
guards:
  - {going: [a, b], boxes: [sig6]}
  - {going: [b, a], boxes: [sig1]}
signalmen:
  - {id: a, box: sig1, method: departure}
  - {id: b, box: sig6, method: departure}
  - {id: down, box: cabin, method: down}
  - {id: up, box: cabin, method: up}
