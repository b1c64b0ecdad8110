# The three-position block, with an arm at each end that follows the starting signal and is
# repeated in the cabin in the three ways of the L.N.E.R. drawings. They give the 350 ohm
# indicators, the 1000 ohm EKR, the two-way circuit closer and the pyrometer; how those were joined
# is inferred.
format: 1
name: signal-repeaters
title: Repeaters of arm, light, and arm with light
include: three-position-block
designs:
  shelf:
    parts:
      - {id: local, kind: battery, between: [B, earth]}
      - {id: arm, kind: relay, between: [arm_wire, earth], ohms: 350 ohm, polarised: true}
      - {id: arm_on_shown, kind: contact, between: [B, n_arm_on], of: arm, when: [normal]}
      - {id: arm_on, kind: lamp, between: [n_arm_on, earth]}
      - {id: arm_off_shown, kind: contact, between: [B, n_arm_off], of: arm, when: [reverse]}
      - {id: arm_off, kind: lamp, between: [n_arm_off, earth]}
      - {id: arm_wrong_shown, kind: contact, between: [B, n_arm_wrong], of: arm, when: [down]}
      - {id: arm_wrong, kind: lamp, between: [n_arm_wrong, earth]}
      - {id: EKR, kind: relay, between: [light_wire, earth]}
      - {id: light_in_shown, kind: contact, between: [B, n_light_in], of: EKR, when: [up]}
      - {id: light_in, kind: lamp, between: [n_light_in, earth]}
      - {id: light_out_shown, kind: contact, between: [B, n_light_out], of: EKR, when: [down]}
      - {id: light_out, kind: lamp, between: [n_light_out, earth]}
      - {id: both, kind: relay, between: [both_wire, earth], ohms: 350 ohm, polarised: true}
      - {id: both_on_shown, kind: contact, between: [B, n_both_on], of: both, when: [normal]}
      - {id: both_on, kind: lamp, between: [n_both_on, earth]}
      - {id: both_off_shown, kind: contact, between: [B, n_both_off], of: both, when: [reverse]}
      - {id: both_off, kind: lamp, between: [n_both_off, earth]}
      - {id: both_wrong_shown, kind: contact, between: [B, n_both_wrong], of: both, when: [down]}
      - {id: both_wrong, kind: lamp, between: [n_both_wrong, earth]}
  post:
    parts:
      - {id: on_side, kind: battery, between: [B, earth], volts: 6 V}
      - {id: off_side, kind: battery, between: [earth, N], volts: 6 V}
      - {id: lighting, kind: battery, between: [S, earth]}
      # The arm leaves On at once and takes a while to reach Off. In between, neither contact is made.
      - {id: arm_moved, kind: relay, between: [pull, earth], drops_in: 1 s}
      - {id: arm_off, kind: relay, between: [pull, earth], picks_in: 1 s}
      - {id: closer_on, kind: contact, between: [B, arm_wire], of: arm_moved, when: [down]}
      - {id: closer_off, kind: contact, between: [N, arm_wire], of: arm_off, when: [up]}
      # The pyrometer closes with the lamp's heat.
      - {id: lamp, kind: lamp, between: [S, n_heat]}
      - {id: pyrometer, kind: relay, between: [n_heat, earth], ohms: 1 ohm, picks_at: 0.3 A, drops_at: 0.2 A, picks_in: 2 s, drops_in: 5 s}
      - {id: light_proved, kind: contact, between: [S, light_wire], of: pyrometer, when: [up]}
      - {id: arm_and_light, kind: contact, between: [arm_wire, both_wire], of: pyrometer, when: [up]}


boxes:
  - {id: a, design: cabin, at: a, faces: b}
  - {id: b, design: cabin, at: b, faces: a}
  - {id: a_shelf, design: shelf, at: a, name: Repeaters}
  - {id: a_post, design: post, at: a, name: Signal post}
  - {id: b_shelf, design: shelf, at: b, name: Repeaters}
  - {id: b_post, design: post, at: b, name: Signal post}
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
