# A bell wire and a needle wire for each direction, pegged by the box in advance. The L.N.E.R.
# drawing is barely legible: the circuit is inferred, as is the locking that fits it to a single
# line. Lamps stand for the needle that the far box pegs.
format: 1
name: three-position-block
title: Three-wire, three-position block
working: fixed-signals
on_double: three-position-double

values:
  relay: 1000 ohm
  picks_in: 60 ms
  drops_in: 50 ms
  wire: 3.6 ohm/km
  wire_delay: 1 ms

defaults:
  relay: {ohms: $relay, picks_at: 6 mA, drops_at: 3 mA, picks_in: $picks_in, drops_in: $drops_in}
  lamp: {ohms: 24 ohm, lit_from: 0.3 A}
  battery: {volts: 12 V, ohms: 0.2 ohm}
wire_resistance: $wire
wire_delay: $wire_delay

designs:
  cabin:
    parts:
      - {id: local, kind: battery, between: [B, earth]}
      - {id: negative, kind: battery, between: [earth, N]}
      - {id: plunger, kind: lever, positions: [out, in]}
      - {id: send, kind: contact, between: [B, bell_wire], of: plunger, when: [in]}
      - {id: receive, kind: contact, between: [bell_wire, n_bell], of: plunger, when: [out]}
      - {id: bell, kind: relay, between: [n_bell, earth], ohms: 500 ohm, picks_in: 20 ms, drops_in: 20 ms}
      - {id: pegger, kind: lever, positions: [line_blocked, line_clear, train_on_line], needs: {line_clear: {needle: [down], starter: [normal]}}}
      - {id: peg_clear, kind: contact, between: [B, peg_wire], of: pegger, when: [line_clear]}
      - {id: peg_on_line, kind: contact, between: [N, peg_wire], of: pegger, when: [train_on_line]}
      - {id: needle, kind: relay, between: [needle_wire, earth], polarised: true}
      - {id: line_blocked_shown, kind: contact, between: [B, n_line_blocked], of: needle, when: [down]}
      - {id: line_blocked, kind: lamp, between: [n_line_blocked, earth]}
      - {id: line_clear_shown, kind: contact, between: [B, n_line_clear], of: needle, when: [normal]}
      - {id: line_clear, kind: lamp, between: [n_line_clear, earth]}
      - {id: train_on_line_shown, kind: contact, between: [B, n_train_on_line], of: needle, when: [reverse]}
      - {id: train_on_line, kind: lamp, between: [n_train_on_line, earth]}
      - {id: TR_feed, kind: resistor, between: [B, TR_rail], ohms: 100 ohm}
      - {id: TR, kind: relay, between: [TR_rail, earth]}
      - {id: track, kind: contactor, between: [TR_rail, earth], label: axles}
      # Line Clear frees the starter for one movement: `unused` is lost as a train passes it.
      - {id: TR_unused, kind: contact, between: [B, n_u], of: TR, when: [up]}
      - {id: not_clear, kind: contact, between: [n_u, n_unused], of: needle, when: [reverse, down]}
      - {id: unused_stick, kind: contact, between: [n_u, n_unused], of: unused, when: [up]}
      - {id: unused, kind: relay, between: [n_unused, earth]}
      # The starting signal.
      - {id: lighting, kind: battery, between: [S, earth], mains: 600 V}
      - {id: starter, kind: lever, positions: [normal, reverse]}
      - {id: unused_front, kind: contact, between: [n_line_clear, n_v], of: unused, when: [up]}
      - {id: own_pegger, kind: contact, between: [n_v, n_released], of: pegger, when: [line_blocked]}
      - {id: starter_reverse, kind: contact, between: [n_released, n_g], of: starter, when: [reverse]}
      - {id: G, kind: relay, between: [n_g, earth], picks_in: 300 ms}
      - {id: G_back, kind: contact, between: [S, n_red], of: G, when: [down]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: G_front, kind: contact, between: [S, n_green], of: G, when: [up]}
      - {id: green, kind: lamp, between: [n_green, earth]}
    paths:
      operating: [peg_clear, peg_on_line, needle]
      setting: [unused_front, own_pegger, starter_reverse, G]

boxes:
  - {id: a, design: cabin, at: a, faces: b}
  - {id: b, design: cabin, at: b, faces: a}
cables:
  - {from: a, to: b, wires: {bell: [bell_wire, bell_wire], block1: [needle_wire, peg_wire], block2: [peg_wire, needle_wire]}}
tracks:
  - {box: a, part: track, going: [a, b], length: 20 m}
  - {box: b, part: track, going: [b, a], length: 20 m}

methods:
  block:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        provided: {needle: [down], pegger: [line_blocked]}
        steps: [{beat: "3-1"}, {hear: "3-1"}, {until: {needle: [normal], unused: [up]}, within: 3 s}, {move: [starter, reverse]}]
      - {on: waiting, provided: {needle: [normal], unused: [up]}, steps: [{move: [starter, reverse]}]}
      - {on: hearing, code: "3-1", provided: {needle: [down], pegger: [line_blocked]}, steps: [{move: [pegger, line_clear]}, {beat: "3-1"}]}
      - {on: passed, steps: [{move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: "2", provided: {pegger: [line_clear]}, steps: [{move: [pegger, train_on_line]}, {beat: "2"}]}
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: arrived, steps: [{move: [pegger, line_blocked]}, {beat: "2-1"}, {hear: "2-1"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}]}
      - {on: returned, steps: [{beat: "3-5"}, {hear: "3-5", within: 12 s}]}
      - {on: hearing, code: "3-5", steps: [{move: [pegger, line_blocked]}, {beat: "3-5"}]}
signalmen:
  - {id: a, box: a, method: block}
  - {id: b, box: b, method: block}
entries:
  - {going: [a, b], signalman: a, boxes: [a]}
  - {going: [b, a], signalman: b, boxes: [b]}
guards:
  - {going: [a, b], boxes: [b]}
  - {going: [b, a], boxes: [a]}
