# electric-staff and tyers-key-token as they were in release 0.1.0, in one file. `stop_stick` feeds
# back to the starting signal's release, so both signals can be cleared with no token out.
format: 1
name: key-token-0.1.0
title: Tyer's key token, as in release 0.1.0
working: fixed-signals

values:
  tokens: 20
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
  instrument:
    parts:
      - {id: local, kind: battery, between: [B, earth]}
      - {id: line_battery, kind: battery, between: [LB, LN]}
      - {id: tokens, kind: magazine, holds: $tokens, needs: {key: [half], lock: [normal]}}
      # The commutator turns half way round for each token taken out or put in.
      - {id: even_line, kind: contact, between: [line, x], of: tokens, when: [even]}
      - {id: even_return, kind: contact, between: [return, y], of: tokens, when: [even]}
      - {id: odd_line, kind: contact, between: [line, y], of: tokens, when: [odd]}
      - {id: odd_return, kind: contact, between: [return, x], of: tokens, when: [odd]}
      - {id: plunger, kind: lever, positions: [out, in]}
      - {id: send_p, kind: contact, between: [LB, x], of: plunger, when: [in]}
      - {id: send_n, kind: contact, between: [LN, y], of: plunger, when: [in]}
      - {id: receive, kind: contact, between: [x, n_bell], of: plunger, when: [out]}
      - {id: bell, kind: relay, between: [n_bell, n_1], ohms: 100 ohm, picks_in: 20 ms, drops_in: 20 ms}
      # Current arrives the right way round only while both commutators are in phase.
      - {id: lock, kind: relay, between: [n_1, n_2], ohms: 300 ohm, polarised: true, picks_in: 500 ms}
      - {id: needle, kind: relay, between: [n_2, y], ohms: 100 ohm, polarised: true, stays: true, picks_in: 30 ms}
      # With the key at 90 degrees, coil B lifts the stop so that the needle can go right over.
      - {id: key, kind: lever, positions: [rest, half], needs: {half: {lock: [normal]}}}
      - {id: key_half, kind: contact, between: [B, n_stop], of: key, when: [half]}
      - {id: needle_over, kind: contact, between: [B, n_over], of: needle, when: [reverse]}
      - {id: stop_stick, kind: contact, between: [n_over, n_stop], of: stop_out, when: [up]}
      - {id: stop_out, kind: relay, between: [n_stop, earth], label: coil B, drops_in: 200 ms}
      - {id: normal_shown, kind: contact, between: [B, n_normal], of: needle, when: [down, normal]}
      - {id: normal, kind: lamp, between: [n_normal, earth]}
      - {id: train_going_to_shown, kind: contact, between: [n_over, n_train_going_to], of: stop_out, when: [up]}
      - {id: train_going_to, kind: lamp, between: [n_train_going_to, earth]}
      - {id: train_coming_from_shown, kind: contact, between: [n_over, n_train_coming_from], of: stop_out, when: [down]}
      - {id: train_coming_from, kind: lamp, between: [n_train_coming_from, earth]}
      - {id: TR_feed, kind: resistor, between: [B, TR_rail], ohms: 100 ohm}
      - {id: TR, kind: relay, between: [TR_rail, earth]}
      - {id: track, kind: contactor, between: [TR_rail, earth], label: axles}
      - {id: key_release, kind: contact, between: [n_over, n_r1], of: key, when: [half]}
      - {id: release_stick, kind: contact, between: [n_over, n_r1], of: release, when: [up]}
      - {id: TR_release, kind: contact, between: [n_r1, n_release], of: TR, when: [up]}
      - {id: release, kind: relay, between: [n_release, earth]}
      # The starting signal.
      - {id: lighting, kind: battery, between: [S, earth], mains: 600 V}
      - {id: starter, kind: lever, positions: [normal, reverse]}
      - {id: release_front, kind: contact, between: [B, n_released], of: release, when: [up]}
      - {id: starter_reverse, kind: contact, between: [n_released, n_g], of: starter, when: [reverse]}
      - {id: G, kind: relay, between: [n_g, earth], picks_in: 300 ms}
      - {id: G_back, kind: contact, between: [S, n_red], of: G, when: [down]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: G_front, kind: contact, between: [S, n_green], of: G, when: [up]}
      - {id: green, kind: lamp, between: [n_green, earth]}

boxes:
  - {id: a, design: instrument, at: a, faces: b}
  - {id: b, design: instrument, at: b, faces: a}

cables:
  - {from: a, to: b, wires: {line: [line, line], return: [return, return]}}

tracks:
  - {box: a, part: track, going: [a, b], length: 20 m}
  - {box: b, part: track, going: [b, a], length: 20 m}

methods:
  token:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        provided: {needle: [down, normal], tokens: [holding]}
        steps:
          - {beat: "3-1"}
          - {hear: "3-1"}
          - {until: {lock: [normal]}, within: 1 s}
          - {move: [key, half]}
          - {take: tokens}
          - {pause: 500 ms}
          - {move: [key, rest]}
          - {hand: key_token}
          - {move: [starter, reverse]}
        otherwise: [{move: [key, rest]}]
      - {on: hearing, code: "3-1", steps: [{beat: "3-1", hold: 4500 ms}]}
      - {on: passed, steps: [{move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: arrived, carrying: key_token, steps: [{put: tokens}, {beat: "2-1"}, {hear: "2-1"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}]}
signalmen:
  - {id: a, box: a, method: token}
  - {id: b, box: b, method: token}
entries:
  - {going: [a, b], signalman: a, token: true, boxes: [a]}
  - {going: [b, a], signalman: b, token: true, boxes: [b]}
guards:
  - {going: [a, b], boxes: [b]}
  - {going: [b, a], boxes: [a]}
