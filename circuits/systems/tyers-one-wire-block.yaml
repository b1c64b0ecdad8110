# One wire carries everything: each beat goes out with the polarity of the commutator, and leaves
# the far indicator that way. With only two indications, the train register says whether the line
# is occupied. The drawing is barely legible, so the circuit is inferred.
format: 1
name: tyers-one-wire-block
title: Tyer's one-wire, two-indication block
working: fixed-signals
on_double: tyers-one-wire-double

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
      - {id: commutator, kind: lever, positions: [line_blocked, line_clear], needs: {line_clear: {indicator: [down, reverse], starter: [normal]}}}
      - {id: register, kind: lever, positions: [clear, train_sent, train_accepted]}
      # He cannot send Line Clear while he has it himself, or both could have it at once.
      - {id: not_offered, kind: contact, between: [B, n_positive], of: indicator, when: [down, reverse]}
      - {id: positive, kind: contact, between: [n_positive, n_send], of: commutator, when: [line_clear]}
      - {id: negative_side, kind: contact, between: [N, n_send], of: commutator, when: [line_blocked]}
      - {id: send, kind: contact, between: [n_send, line], of: plunger, when: [in]}
      - {id: receive, kind: contact, between: [line, n_bell], of: plunger, when: [out]}
      - {id: bell, kind: relay, between: [n_bell, n_1], ohms: 100 ohm, picks_in: 20 ms, drops_in: 20 ms}
      - {id: indicator, kind: relay, between: [n_1, earth], ohms: 400 ohm, polarised: true, stays: true, picks_in: 30 ms}
      - {id: line_blocked_shown, kind: contact, between: [B, n_line_blocked], of: indicator, when: [down, reverse]}
      - {id: line_blocked, kind: lamp, between: [n_line_blocked, earth]}
      - {id: line_clear_shown, kind: contact, between: [B, n_line_clear], of: indicator, when: [normal]}
      - {id: line_clear, kind: lamp, between: [n_line_clear, earth]}
      - {id: TR_feed, kind: resistor, between: [B, TR_rail], ohms: 100 ohm}
      - {id: TR, kind: relay, between: [TR_rail, earth]}
      - {id: track, kind: contactor, between: [TR_rail, earth], label: axles}
      # Line Clear frees the starter for one movement: `unused` is lost as a train passes it.
      - {id: TR_unused, kind: contact, between: [B, n_u], of: TR, when: [up]}
      - {id: not_clear, kind: contact, between: [n_u, n_unused], of: indicator, when: [reverse, down]}
      - {id: unused_stick, kind: contact, between: [n_u, n_unused], of: unused, when: [up]}
      - {id: unused, kind: relay, between: [n_unused, earth]}
      # The starting signal.
      - {id: lighting, kind: battery, between: [S, earth], mains: 600 V}
      - {id: starter, kind: lever, positions: [normal, reverse]}
      - {id: unused_front, kind: contact, between: [n_line_clear, n_v], of: unused, when: [up]}
      - {id: own_commutator, kind: contact, between: [n_v, n_released], of: commutator, when: [line_blocked]}
      - {id: starter_reverse, kind: contact, between: [n_released, n_g], of: starter, when: [reverse]}
      - {id: G, kind: relay, between: [n_g, earth], picks_in: 300 ms}
      - {id: G_back, kind: contact, between: [S, n_red], of: G, when: [down]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: G_front, kind: contact, between: [S, n_green], of: G, when: [up]}
      - {id: green, kind: lamp, between: [n_green, earth]}
    paths:
      operating: [positive, negative_side, send, receive, bell, indicator]

boxes:
  - {id: a, design: cabin, at: a, faces: b}
  - {id: b, design: cabin, at: b, faces: a}
cables:
  - {from: a, to: b, wires: {line: [line, line]}}
tracks:
  - {box: a, part: track, going: [a, b], length: 20 m}
  - {box: b, part: track, going: [b, a], length: 20 m}

methods:
  block:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        provided: {register: [clear], indicator: [down, reverse]}
        steps: [{beat: "3-1"}, {hear: "3-1"}, {until: {indicator: [normal], unused: [up]}, within: 3 s}, {move: [starter, reverse]}]
      - {on: waiting, provided: {indicator: [normal], unused: [up]}, steps: [{move: [starter, reverse]}]}
      - {on: hearing, code: "3-1", provided: {register: [clear]}, steps: [{move: [commutator, line_clear]}, {move: [register, train_accepted]}, {beat: "3-1"}]}
      - {on: passed, steps: [{move: [register, train_sent]}, {move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: "2", provided: {commutator: [line_clear]}, steps: [{move: [commutator, line_blocked]}, {beat: "2"}]}
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: arrived, steps: [{move: [commutator, line_blocked]}, {move: [register, clear]}, {beat: "2-1"}, {hear: "2-1"}]}
      - {on: hearing, code: "2-1", provided: {register: [train_sent]}, steps: [{move: [register, clear]}, {beat: "2-1"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}]}
      - {on: returned, steps: [{beat: "3-5"}, {hear: "3-5", within: 12 s}, {move: [register, clear]}]}
      - {on: hearing, code: "3-5", provided: {register: [train_accepted]}, steps: [{move: [commutator, line_blocked]}, {move: [register, clear]}, {beat: "3-5"}]}
      - {on: hearing, code: "3-5", steps: [{beat: "3-5"}]}
signalmen:
  - {id: a, box: a, method: block}
  - {id: b, box: b, method: block}
entries:
  - {going: [a, b], signalman: a, boxes: [a]}
  - {going: [b, a], signalman: b, boxes: [b]}
guards:
  - {going: [a, b], boxes: [b]}
  - {going: [b, a], boxes: [a]}
