# Both needles are in series on one wire, which is complete only while one signalman holds his key
# down and the other turns his handle. That the two must co-operate is all that is known to us: the
# circuit and the sequence are our own. The starting signals are worked by rule, and not locked.
format: 1
name: winters-block
title: Winter's block
working: fixed-signals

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
      - {id: key, kind: lever, positions: [up, down]}
      - {id: handle, kind: lever, positions: [rest, occupied, clear]}
      - {id: key_down, kind: contact, between: [n_needle, earth], of: key, when: [down]}
      - {id: handle_occupied, kind: contact, between: [B, n_needle], of: handle, when: [occupied]}
      - {id: handle_clear, kind: contact, between: [N, n_needle], of: handle, when: [clear]}
      # The needle is turned round with the handle, so that it reads the same at both ends.
      - {id: sending_1, kind: contact, between: [n_needle, n_p], of: handle, when: [occupied, clear]}
      - {id: sending_2, kind: contact, between: [n_q, needle_wire], of: handle, when: [occupied, clear]}
      - {id: receiving_1, kind: contact, between: [needle_wire, n_p], of: handle, when: [rest]}
      - {id: receiving_2, kind: contact, between: [n_q, n_needle], of: handle, when: [rest]}
      - {id: needle, kind: relay, between: [n_p, n_q], ohms: 400 ohm, polarised: true, stays: true}
      - {id: line_clear_shown, kind: contact, between: [B, n_line_clear], of: needle, when: [down, reverse]}
      - {id: line_clear, kind: lamp, between: [n_line_clear, earth]}
      - {id: line_occupied_shown, kind: contact, between: [B, n_line_occupied], of: needle, when: [normal]}
      - {id: line_occupied, kind: lamp, between: [n_line_occupied, earth]}
      # The starting signal.
      - {id: lighting, kind: battery, between: [S, earth], mains: 600 V}
      - {id: starter, kind: lever, positions: [normal, reverse]}
      - {id: starter_reverse, kind: contact, between: [B, n_g], of: starter, when: [reverse]}
      - {id: G, kind: relay, between: [n_g, earth], picks_in: 300 ms}
      - {id: G_back, kind: contact, between: [S, n_red], of: G, when: [down]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: G_front, kind: contact, between: [S, n_green], of: G, when: [up]}
      - {id: green, kind: lamp, between: [n_green, earth]}
    paths:
      operating: [handle_occupied, handle_clear, sending_1, sending_2, receiving_1, receiving_2, needle, key_down]

boxes:
  - {id: a, design: cabin, at: a, faces: b}
  - {id: b, design: cabin, at: b, faces: a}
cables:
  - {from: a, to: b, wires: {bell: [bell_wire, bell_wire], needle: [needle_wire, needle_wire]}}

methods:
  block:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        provided: {needle: [down, reverse]}
        steps:
          - {beat: "3-1"}
          - {hear: "3-1"}
          - {move: [key, down]}
          - {until: {needle: [normal]}, within: 4 s}
          - {move: [key, up]}
          - {move: [starter, reverse]}
        otherwise: [{move: [key, up]}]
      - on: hearing
        code: "3-1"
        provided: {needle: [down, reverse]}
        steps: [{beat: "3-1"}, {move: [handle, occupied]}, {pause: 3 s}, {move: [handle, rest]}]
      - {on: passed, steps: [{move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - on: arrived
        steps:
          - {beat: "2-1"}
          - {hear: "2-1"}
          - {move: [handle, clear]}
          - {until: {needle: [reverse]}, within: 3 s}
          - {move: [handle, rest]}
        otherwise: [{move: [handle, rest]}]
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}, {move: [key, down]}, {pause: 3 s}, {move: [key, up]}]}
      - on: returned
        steps:
          - {beat: "3-5"}
          - {hear: "3-5", within: 12 s}
          - {move: [handle, clear]}
          - {until: {needle: [reverse]}, within: 3 s}
          - {move: [handle, rest]}
        otherwise: [{move: [handle, rest]}]
      - {on: hearing, code: "3-5", steps: [{beat: "3-5"}, {move: [key, down]}, {pause: 3 s}, {move: [key, up]}]}
signalmen:
  - {id: a, box: a, method: block}
  - {id: b, box: b, method: block}
entries:
  - {going: [a, b], signalman: a, boxes: [a]}
  - {going: [b, a], signalman: b, boxes: [b]}
guards:
  - {going: [a, b], boxes: [b]}
  - {going: [b, a], boxes: [a]}
