# The three-position block, with a semaphore at each end for the driver to obey. It is repeated in
# the cabin in the four ways of the L.N.E.R. drawings: arm, light, arm with light, and arm with
# balance lever. They give the 350 ohm indicators, the 1000 ohm EKR, the 6 V local supply, the
# two-way circuit closers and the pyrometer; how those were joined is inferred.
#
# The post's `red` and `green` stand for the arm. The cabin's show only what the lever asks of it.
format: 1
name: signal-repeaters
title: Repeaters of arm, light and balance lever
include: three-position-block
designs:
  shelf:
    parts:
      - {id: local, kind: battery, between: [B, earth], volts: 6 V}
      - {id: arm, kind: relay, between: [arm_wire, earth], ohms: 350 ohm, polarised: true}
      - {id: arm_on_shown, kind: contact, between: [B, n_arm_on], of: arm, when: [normal]}
      - {id: arm_on, kind: lamp, between: [n_arm_on, earth], lit_from: 0.15 A}
      - {id: arm_off_shown, kind: contact, between: [B, n_arm_off], of: arm, when: [reverse]}
      - {id: arm_off, kind: lamp, between: [n_arm_off, earth], lit_from: 0.15 A}
      - {id: arm_wrong_shown, kind: contact, between: [B, n_arm_wrong], of: arm, when: [down]}
      - {id: arm_wrong, kind: lamp, between: [n_arm_wrong, earth], lit_from: 0.15 A}
      - {id: EKR, kind: relay, between: [light_wire, earth], picks_at: 3 mA, drops_at: 1.5 mA}
      - {id: light_in_shown, kind: contact, between: [B, n_light_in], of: EKR, when: [up]}
      - {id: light_in, kind: lamp, between: [n_light_in, earth], lit_from: 0.15 A}
      - {id: light_out_shown, kind: contact, between: [B, n_light_out], of: EKR, when: [down]}
      - {id: light_out, kind: lamp, between: [n_light_out, earth], lit_from: 0.15 A}
      - {id: both, kind: relay, between: [both_wire, earth], ohms: 350 ohm, polarised: true}
      - {id: both_on_shown, kind: contact, between: [B, n_both_on], of: both, when: [normal]}
      - {id: both_on, kind: lamp, between: [n_both_on, earth], lit_from: 0.15 A}
      - {id: both_off_shown, kind: contact, between: [B, n_both_off], of: both, when: [reverse]}
      - {id: both_off, kind: lamp, between: [n_both_off, earth], lit_from: 0.15 A}
      - {id: both_wrong_shown, kind: contact, between: [B, n_both_wrong], of: both, when: [down]}
      - {id: both_wrong, kind: lamp, between: [n_both_wrong, earth], lit_from: 0.15 A}
  balance_shelf:
    parts:
      - {id: local, kind: battery, between: [B, earth], volts: 6 V}
      - {id: repeater, kind: relay, between: [balance_wire, earth], ohms: 350 ohm, polarised: true}
      - {id: balance_on_shown, kind: contact, between: [B, n_on], of: repeater, when: [normal]}
      - {id: balance_on, kind: lamp, between: [n_on, earth], lit_from: 0.15 A}
      - {id: balance_off_shown, kind: contact, between: [B, n_off], of: repeater, when: [reverse]}
      - {id: balance_off, kind: lamp, between: [n_off, earth], lit_from: 0.15 A}
      - {id: balance_wrong_shown, kind: contact, between: [B, n_wrong], of: repeater, when: [down]}
      - {id: balance_wrong, kind: lamp, between: [n_wrong, earth], lit_from: 0.15 A}
  post:
    parts:
      - {id: on_side, kind: battery, between: [B, earth], volts: 6 V}
      - {id: off_side, kind: battery, between: [earth, N], volts: 6 V}
      - {id: lighting, kind: battery, between: [S, earth]}
      # The wire lifts the balance lever. The arm follows, unless the box ahead holds it by its slot.
      - {id: balance, label: balance lever, kind: relay, between: [pull, earth]}
      - {id: slot, kind: lever, positions: [free, held]}
      - {id: balance_pull, kind: contact, between: [S, n_slot], of: balance, when: [up]}
      - {id: slot_free, kind: contact, between: [n_slot, n_arm], of: slot, when: [free]}
      # The arm leaves On at once and takes a while to reach Off. In between, neither contact is made.
      - {id: arm_moved, kind: relay, between: [n_arm, earth], drops_in: 1 s}
      - {id: arm_off, kind: relay, between: [n_arm, earth], picks_in: 1 s}
      - {id: arm_at_stop, kind: contact, between: [S, n_red], of: arm_off, when: [down]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: arm_at_clear, kind: contact, between: [S, n_green], of: arm_off, when: [up]}
      - {id: green, kind: lamp, between: [n_green, earth]}
      - {id: closer_on, kind: contact, between: [B, arm_wire], of: arm_moved, when: [down]}
      - {id: closer_off, kind: contact, between: [N, arm_wire], of: arm_off, when: [up]}
      # On or Off is shown only when the balance lever and the arm agree.
      - {id: balance_on, kind: contact, between: [B, n_b_on], of: balance, when: [down]}
      - {id: balance_and_arm_on, kind: contact, between: [n_b_on, balance_wire], of: arm_moved, when: [down]}
      - {id: balance_off, kind: contact, between: [N, n_b_off], of: balance, when: [up]}
      - {id: balance_and_arm_off, kind: contact, between: [n_b_off, balance_wire], of: arm_off, when: [up]}
      # The pyrometer closes with the lamp's heat.
      - {id: lamp, kind: lamp, between: [S, n_heat]}
      - {id: pyrometer, kind: relay, between: [n_heat, earth], ohms: 1 ohm, picks_at: 0.3 A, drops_at: 0.2 A, picks_in: 2 s, drops_in: 5 s}
      - {id: light_proved, kind: contact, between: [B, light_wire], of: pyrometer, when: [up]}
      - {id: arm_and_light, kind: contact, between: [arm_wire, both_wire], of: pyrometer, when: [up]}

boxes:
  - {id: a, design: cabin, at: a}
  - {id: b, design: cabin, at: b}
  - {id: a_shelf, design: shelf, at: a, name: Repeaters}
  - {id: a_post, design: post, at: a, faces: b, name: Signal post}
  - {id: a_balance, design: balance_shelf, at: a, name: Balance lever repeater}
  - {id: b_shelf, design: shelf, at: b, name: Repeaters}
  - {id: b_post, design: post, at: b, faces: a, name: Signal post}
  - {id: b_balance, design: balance_shelf, at: b, name: Balance lever repeater}
cables:
  - {from: a, to: b, wires: {bell: [bell_wire, bell_wire], block1: [needle_wire, peg_wire], block2: [peg_wire, needle_wire]}}
  - from: a
    to: a_shelf
    wires: {a_lever: [n_g, pull]}
  - from: a_shelf
    to: a_post
    wires: {a_pull: [pull, pull], a_arm: [arm_wire, arm_wire], a_light: [light_wire, light_wire],
            a_both: [both_wire, both_wire]}
  - from: b
    to: b_shelf
    wires: {b_lever: [n_g, pull]}
  - from: b_shelf
    to: b_post
    wires: {b_pull: [pull, pull], b_arm: [arm_wire, arm_wire], b_light: [light_wire, light_wire],
            b_both: [both_wire, both_wire]}
  - {from: a_post, to: a_balance, wires: {a_balance: [balance_wire, balance_wire]}}
  - {from: b_post, to: b_balance, wires: {b_balance: [balance_wire, balance_wire]}}
entries:
  - {going: [a, b], signalman: a, boxes: [a_post]}
  - {going: [b, a], signalman: b, boxes: [b_post]}
guards:
  - {going: [a, b], boxes: [b_post]}
  - {going: [b, a], boxes: [a_post]}
