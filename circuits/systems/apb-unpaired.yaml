# Signal 4 has no partner, so a relay A1GR branched across the circuit of 1GR at a point X does a
# partner's work. Signal 5 is also controlled by a lever at b, whose contact is in the mechanism
# circuit, on a pair of wires of its own:
# in that of 5GR it would hold 1 at Stop and clear 6.
format: 1
name: apb-unpaired
title: Absolute Permissive Block with an unpaired and a lever-controlled signal
include: apb-normally-stop
designs:
  phantom:
    parts:
      - {id: supply, kind: battery, between: [B, earth], mains: 600 V}
      - {id: XTR_feed, kind: resistor, between: [B, XTR_rail], ohms: 100 ohm}
      - {id: XTR, kind: relay, between: [XTR_rail, earth]}
      - {id: beyond_x, kind: contactor, between: [XTR_rail, earth], label: axles}
      - {id: TR_feed, kind: resistor, between: [B, TR_rail], ohms: 100 ohm}
      - {id: TR, kind: relay, between: [TR_rail, earth]}
      - {id: track, kind: contactor, between: [TR_rail, earth], label: axles}
      - {id: XTR_line, kind: contact, between: [line_p, n_x], of: XTR, when: [up]}
      - {id: A1GR, kind: relay, between: [n_x, line_n], ohms: 2000 ohm, picks_at: 3 mA, drops_at: 1.5 mA, drops_in: $cascade}
      - {id: TR_line, kind: contact, between: [n_x, feed_p], of: TR, when: [up]}
      - {id: A1GR_release, kind: contact, between: [B, release], of: A1GR, when: [down]}
  controlled:
    like: automatic
    parts:
      - {id: LR, kind: relay, between: [lever_wire, lever_return]}
      - {id: GR_mechanism, kind: contact, between: [released, n_m], of: GR, when: [up]}
      - {id: LR_mechanism, kind: contact, between: [n_m, n_g], of: LR, when: [up]}
  station:
    like: departure
    parts:
      - {id: lever5, kind: lever, positions: [normal, reverse]}
      - {id: lever5_supply, kind: battery, between: [CB, CN], mains: 600 V}
      - {id: lever5_reverse, kind: contact, between: [CB, lever_wire], of: lever5, when: [reverse]}
      - {id: lever5_return, kind: contact, between: [CN, lever_return], of: lever5, when: [reverse]}

boxes:
  - {id: sig1, design: departure, at: a, faces: b, name: Departure 1}
  - {id: sig4, design: automatic, at: a, towards: b, share: 0.3, faces: a, name: Signal 4}
  - {id: x, design: phantom, at: a, towards: b, share: 0.3, name: Relay case for X}
  - {id: sig6, design: automatic, at: a, towards: b, share: 0.7, faces: a, name: Signal 6}
  - {id: sig5, design: controlled, at: a, towards: b, share: 0.7, faces: b, name: Signal 5}
  - {id: sig8, design: station, at: b, faces: a, name: Departure 8}
  - {id: a_panel, design: panel, at: a, name: Block light}
  - {id: b_panel, design: panel, at: b, name: Block light}

cables:
  - from: sig1
    to: sig4
    wires: {down1p: [line_p, out_p], down1n: [line_n, through_n], up1p: [out_p, line_p],
            up1n: [through_n, line_n]}
  - from: sig4
    to: x
    wires: {pair1a: [through_p, feed_p], pair1b: [through_n, line_n], pair1c: [feed_p, up_p],
            pair1d: [feed_n, up_n], pair1f: [released, release]}
  - from: x
    to: sig6
    wires: {down2p: [line_p, out_p], down2n: [line_n, through_n], up2p: [up_p, line_p],
            up2n: [up_n, line_n]}
  - from: sig6
    to: sig5
    wires: {pair2a: [through_p, feed_p], pair2b: [through_n, feed_n], pair2c: [feed_p, through_p],
            pair2d: [feed_n, through_n], pair2e: [release, released], pair2f: [released, release]}
  - from: sig5
    to: sig8
    wires: {down3p: [line_p, out_p], down3n: [line_n, through_n], up3p: [out_p, line_p],
            up3n: [through_n, line_n], lever5: [lever_wire, lever_wire],
            lever5n: [lever_return, lever_return]}
  - {from: sig1, to: a_panel, wires: {a_block: [n_l1, n_light]}}
  - {from: sig8, to: b_panel, wires: {b_block: [n_l1, n_light]}}

tracks:
  - {box: sig1, part: track, going: [a, b], start: 0, end: 0.3}
  - {box: sig4, part: track, going: [a, b], start: 0, end: 0.3}
  - {box: x, part: track, going: [a, b], start: 0.3, end: 0.4}
  - {box: x, part: beyond_x, going: [a, b], start: 0.4, end: 0.7}
  - {box: sig6, part: track, going: [a, b], start: 0.3, end: 0.7}
  - {box: sig5, part: track, going: [a, b], start: 0.7, end: 1}
  - {box: sig8, part: track, going: [a, b], start: 0.7, end: 1}

methods:
  by_hand:
    routines:
      - {on: waiting, steps: [{move: [lever5, reverse]}]}
      - {on: passed, steps: [{move: [lever5, normal]}]}

entries:
  - {going: [a, b], boxes: [sig1], signalman: a}
  - {going: [a, b], boxes: [sig5], share: 0.7, signalman: lever5}
  - {going: [b, a], boxes: [sig8], signalman: b}
  - {going: [b, a], boxes: [sig6], share: 0.3}
  - {going: [b, a], boxes: [sig4], share: 0.7}
guards:
  - {going: [a, b], boxes: [sig8]}
  - {going: [b, a], boxes: [sig1]}
signalmen:
  - {id: a, box: sig1, method: departure}
  - {id: b, box: sig8, method: departure}
  - {id: lever5, box: sig8, method: by_hand}
