# A pair of token instruments with no starting signal: the staff in the driver's hand is his whole
# authority. The circuit is inferred from the method of operation on the L.N.E.R. drawing of Tyer's
# key token, and serves for the Victorian instruments too. Lamps stand for the needle's dial.
format: 1
name: electric-staff
title: Electric staff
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
      - {id: plunger, kind: lever, positions: [out, in], needs: {in: {key: [rest]}}}
      - {id: send_p, kind: contact, between: [LB, x], of: plunger, when: [in]}
      - {id: send_n, kind: contact, between: [LN, y], of: plunger, when: [in]}
      - {id: receive, kind: contact, between: [x, n_bell], of: plunger, when: [out]}
      - {id: bell, kind: relay, between: [n_bell, n_1], ohms: 100 ohm, picks_in: 20 ms, drops_in: 20 ms}
      # Current arrives the right way round only while both commutators are in phase.
      - {id: lock, kind: relay, between: [n_1, n_2], ohms: 300 ohm, polarised: true, picks_in: 500 ms}
      - {id: needle, label: coils A and A1, kind: relay, between: [n_2, y], ohms: 100 ohm, polarised: true, stays: true, picks_in: 30 ms}
      # With the key at 90 degrees, coil B lifts the stop out, so that the needle can go right over.
      - {id: key, kind: lever, positions: [rest, half], needs: {half: {lock: [normal], plunger: [out]}}}
      - {id: key_half, kind: contact, between: [B, n_stop], of: key, when: [half]}
      - {id: stop_out, kind: relay, between: [n_stop, earth], label: coil B, drops_in: 30 ms}
      # The stop stays out until coil C puts it in, which it cannot do while the needle lies over it.
      - {id: stop_stick, kind: contact, between: [B, n_held], of: stop_out, when: [up]}
      - {id: stop_left_out, kind: contact, between: [n_held, n_stop], of: stop_in, when: [down]}
      - {id: stop_covered, kind: contact, between: [n_held, n_stop], of: needle, when: [reverse]}
      - {id: plunger_coil, kind: contact, between: [B, n_c], of: plunger, when: [in]}
      - {id: stop_in, kind: relay, between: [n_c, earth], label: coil C, picks_in: 20 ms}
      - {id: needle_over, kind: contact, between: [B, n_over], of: needle, when: [reverse]}
      - {id: normal_shown, kind: contact, between: [B, n_normal], of: needle, when: [down, normal]}
      - {id: normal, kind: lamp, between: [n_normal, earth]}
      - {id: train_going_to_shown, kind: contact, between: [n_over, n_train_going_to], of: stop_out, when: [up]}
      - {id: train_going_to, kind: lamp, between: [n_train_going_to, earth]}
      - {id: train_coming_from_shown, kind: contact, between: [n_over, n_train_coming_from], of: stop_out, when: [down]}
      - {id: train_coming_from, kind: lamp, between: [n_train_coming_from, earth]}
    paths:
      operating: [send_p, send_n, receive, bell, lock, needle, even_line, even_return, odd_line, odd_return]

boxes:
  - {id: a, design: instrument, at: a}
  - {id: b, design: instrument, at: b}
cables:
  - {from: a, to: b, wires: {line: [line, line], return: [return, return]}}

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
          - {hand: staff}
        otherwise: [{move: [key, rest]}]
      - {on: hearing, code: "3-1", steps: [{beat: "3-1", hold: 4500 ms}]}
      - {on: passed, steps: [{beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: arrived, carrying: staff, steps: [{put: tokens}, {beat: "2-1"}, {hear: "2-1"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}]}
      - {on: returned, carrying: staff, steps: [{put: tokens}, {beat: "3-5"}, {hear: "3-5", within: 12 s}]}
      - {on: hearing, code: "3-5", steps: [{beat: "3-5"}]}
signalmen:
  - {id: a, box: a, method: token}
  - {id: b, box: b, method: token}
entries:
  - {going: [a, b], signalman: a, token: true}
  - {going: [b, a], signalman: b, token: true}
