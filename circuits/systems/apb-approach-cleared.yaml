# Battery-worked semaphores that a train clears by occupying the track on their approach. Departure
# and block signals have two positions; a three-position distant stands before each block signal.
# Lamps stand for the arms: red for 0 degrees, yellow for 45 and green for 90.
format: 1
name: apb-approach-cleared
title: Absolute Permissive Block, approach cleared (New South Wales)
include: apb-normally-stop
clear: []

designs:
  starter:
    like: departure
    without: [PR_normal, PR_other, yellow, beyond, straight_p, straight_n, crossed_p, crossed_n]
    parts:
      - {id: G_feed, kind: contact, between: [LB, through_n], of: G, when: [down]}
      - {id: link, kind: resistor, between: [LN, out_p], ohms: 0.1 ohm}
      - {id: supply, kind: battery, between: [B, earth]}
      - {id: line_supply, kind: battery, between: [LB, LN]}
      - {id: green, kind: lamp, between: [n_off, earth]}
  block:
    like: automatic
    without: [PR_normal, PR_other, yellow, GR_release]
    parts:
      - {id: supply, kind: battery, between: [B, earth]}
      - {id: line_supply, kind: battery, between: [LB, LN]}
      - {id: green, kind: lamp, between: [n_off, earth]}
      - {id: ATR_feed, kind: resistor, between: [B, ATR_rail], ohms: 100 ohm}
      - {id: ATR, kind: relay, between: [ATR_rail, earth]}
      - {id: approach, kind: contactor, between: [ATR_rail, earth], label: axles}
      - {id: GR_mechanism, kind: contact, between: [released, n_m], of: GR, when: [up]}
      - {id: ATR_mechanism, kind: contact, between: [n_m, n_g], of: ATR, when: [down]}
      - {id: SR_release, kind: contact, between: [B, release], of: SR, when: [down]}
  distant:
    parts:
      - {id: supply, kind: battery, between: [B, earth]}
      - {id: TR_feed, kind: resistor, between: [B, TR_rail], ohms: 100 ohm}
      - {id: TR, kind: relay, between: [TR_rail, earth]}
      - {id: track, kind: contactor, between: [TR_rail, earth], label: axles}
      - {id: ATR_feed, kind: resistor, between: [B, ATR_rail], ohms: 100 ohm}
      - {id: ATR, kind: relay, between: [ATR_rail, earth]}
      - {id: approach, kind: contactor, between: [ATR_rail, earth], label: axles}
      - {id: ATR_mechanism, kind: contact, between: [released, n_m], of: ATR, when: [down]}
      - {id: TR_mechanism, kind: contact, between: [n_m, n_g], of: TR, when: [up]}
      - {id: G, kind: relay, between: [n_g, earth], picks_in: $mechanism, drops_in: 150 ms}
      - {id: PR, kind: relay, between: [repeat, earth], polarised: true}
      # The signal: G is its mechanism, and the polarity of its line chooses yellow or green.
      - {id: G_back, kind: contact, between: [B, n_red], of: G, when: [down]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: G_front, kind: contact, between: [B, n_off], of: G, when: [up]}
      - {id: PR_normal, kind: contact, between: [n_off, n_green], of: PR, when: [normal]}
      - {id: green, kind: lamp, between: [n_green, earth]}
      - {id: PR_other, kind: contact, between: [n_off, n_yellow], of: PR, when: [down, reverse]}
      - {id: yellow, kind: lamp, between: [n_yellow, earth]}

boxes:
  - {id: sig1, design: starter, at: a, faces: b, name: Departure 1}
  - {id: sig3D, design: distant, at: a, towards: b, share: 0.3, faces: b, name: Distant 3D}
  - {id: sig4, design: block, at: a, towards: b, share: 0.5, faces: a, name: Signal 4}
  - {id: sig3, design: block, at: a, towards: b, share: 0.5, faces: b, name: Signal 3}
  - {id: sig4D, design: distant, at: a, towards: b, share: 0.7, faces: a, name: Distant 4D}
  - {id: sig6, design: starter, at: b, faces: a, name: Departure 6}
  - {id: a_panel, design: panel, at: a, name: Block light}
  - {id: b_panel, design: panel, at: b, name: Block light}

cables:
  - from: sig1
    to: sig3D
    wires: {near1: [line_p, w1], near2: [line_n, w2], near3: [out_p, w3], near4: [through_n, w4]}
  - from: sig3D
    to: sig4
    wires: {near5: [w1, out_p], near6: [w2, through_n], near7: [w3, line_p], near8: [w4, line_n],
            near9: [released, release], near10: [repeat, repeat]}
  - from: sig6
    to: sig4D
    wires: {far1: [line_p, w1], far2: [line_n, w2], far3: [out_p, w3], far4: [through_n, w4]}
  - from: sig4D
    to: sig3
    wires: {far5: [w1, out_p], far6: [w2, through_n], far7: [w3, line_p], far8: [w4, line_n],
            far9: [released, release], far10: [repeat, repeat]}
  - from: sig4
    to: sig3
    wires: {pair1a: [through_p, feed_p], pair1b: [through_n, feed_n], pair1c: [feed_p, through_p],
            pair1d: [feed_n, through_n], pair1e: [release, released], pair1f: [released, release],
            pair1g: [repeat, n_off], pair1h: [n_off, repeat]}
  - {from: sig1, to: a_panel, wires: {a_block: [n_l1, n_light]}}
  - {from: sig6, to: b_panel, wires: {b_block: [n_l1, n_light]}}

tracks:
  - {box: sig1, part: track, going: [a, b], start: 0, end: 0.5}
  - {box: sig4, part: track, going: [a, b], start: 0, end: 0.5}
  - {box: sig3, part: track, going: [a, b], start: 0.5, end: 1}
  - {box: sig6, part: track, going: [a, b], start: 0.5, end: 1}
  - {box: sig3D, part: track, going: [a, b], start: 0.3, end: 0.5}
  - {box: sig4D, part: track, going: [a, b], start: 0.5, end: 0.7}
  # The approach tracks begin at x.
  - {box: sig3D, part: approach, going: [a, b], start: 0.1, end: 0.3}
  - {box: sig3, part: approach, going: [a, b], start: 0.1, end: 0.5}
  - {box: sig4D, part: approach, going: [a, b], start: 0.7, end: 0.9}
  - {box: sig4, part: approach, going: [a, b], start: 0.5, end: 0.9}

entries:
  - {going: [a, b], boxes: [sig1], signalman: a}
  - {going: [a, b], boxes: [sig3D], share: 0.3}
  - {going: [a, b], boxes: [sig3], share: 0.5}
  - {going: [b, a], boxes: [sig6], signalman: b}
  - {going: [b, a], boxes: [sig4D], share: 0.3}
  - {going: [b, a], boxes: [sig4], share: 0.5}
guards:
  - {going: [a, b], boxes: [sig6]}
  - {going: [b, a], boxes: [sig1]}
signalmen:
  - {id: a, box: sig1, method: departure}
  - {id: b, box: sig6, method: departure}
