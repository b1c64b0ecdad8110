# After Wodonga Coal Sidings, which is between a (Wodonga) and b (Albury). It had two signals each
# way, and here it has one.
#
# Switched in, there are two short sections, and each box controls the other's departure signal.
# The "GR bridged by SR" contacts are themselves bridged. Trains cannot cross at the cabin, so we
# let it give a control only when it has the control from the box ahead, and nothing is coming.
#
# Switched out, its levers stand reversed and its signals are automatics. Departure 1 is then free,
# and the control of Departure 6 passes to the lever at a.
format: 1
name: apb-switch-out
title: Absolute Permissive Block with a box that switches out
include: apb-control-levers
designs:
  cabin:
    parts:
      - {id: supply, kind: battery, between: [B, earth], mains: 600 V}
      - {id: closing, kind: lever, positions: [out, in]}
      - {id: switched_in, kind: contact, between: [B, n_in], of: closing, when: [in]}

      # Signal 3. Its lever is locked unless b has given its control, or the box is out.
      - {id: lever_down, kind: lever, positions: [reverse, normal], needs: {reverse: {down_CR: [up]}}}
      - {id: down_automatic, kind: contact, between: [up_release, n_down], of: closing, when: [out]}
      - {id: down_interlock, kind: contact, between: [n_in, n_down_free], of: lever_up, when: [normal]}
      - {id: down_by_hand, kind: contact, between: [n_down_free, n_down], of: closing, when: [in]}
      - {id: down_lever, kind: contact, between: [n_down, down_released], of: lever_down, when: [reverse]}
      - {id: down_CR, kind: relay, between: [n_down_cr, n_down_cr_n]}
      - {id: down_CR_p, kind: contact, between: [from_b, n_down_cr], of: closing, when: [in]}
      - {id: down_CR_n, kind: contact, between: [from_b_n, n_down_cr_n], of: closing, when: [in]}
      - {id: down_free_p, kind: contact, between: [B, n_down_cr], of: closing, when: [out]}
      - {id: down_free_n, kind: contact, between: [earth, n_down_cr_n], of: closing, when: [out]}
      # The feed to Departure 1: from signal 3, or bridged.
      - {id: down_feed_p, kind: contact, between: [down_feed_p, up_through_p], of: closing, when: [out]}
      - {id: down_feed_n, kind: contact, between: [down_feed_n, up_through_n], of: closing, when: [out]}
      - {id: down_supply, kind: battery, between: [down_LB, down_LN], mains: 600 V}
      - {id: down_bridge_p, kind: contact, between: [down_LN, up_through_p], of: closing, when: [in]}
      - {id: down_bridge_n, kind: contact, between: [down_LB, up_through_n], of: closing, when: [in]}
      # The control of Departure 1. Signal 3's feed shows that no Up train is coming.
      - {id: down_clear, kind: relay, between: [down_feed_p, down_feed_n]}
      - {id: control_down, kind: lever, positions: [reverse, normal]}
      - {id: down_control_supply, kind: battery, between: [down_CB, to_a_n], mains: 600 V}
      - {id: down_control_lever, kind: contact, between: [down_CB, n_dc1], of: control_down, when: [reverse]}
      - {id: down_control_ahead, kind: contact, between: [n_dc1, n_dc2], of: down_CR, when: [up]}
      - {id: down_control_clear, kind: contact, between: [n_dc2, to_a], of: down_clear, when: [up]}

      # Signal 4, likewise.
      - {id: lever_up, kind: lever, positions: [reverse, normal], needs: {reverse: {up_CR: [up]}}}
      - {id: up_automatic, kind: contact, between: [down_release, n_up], of: closing, when: [out]}
      - {id: up_interlock, kind: contact, between: [n_in, n_up_free], of: lever_down, when: [normal]}
      - {id: up_by_hand, kind: contact, between: [n_up_free, n_up], of: closing, when: [in]}
      - {id: up_lever, kind: contact, between: [n_up, up_released], of: lever_up, when: [reverse]}
      - {id: up_CR, kind: relay, between: [n_up_cr, n_up_cr_n]}
      - {id: up_CR_p, kind: contact, between: [from_a, n_up_cr], of: closing, when: [in]}
      - {id: up_CR_n, kind: contact, between: [from_a_n, n_up_cr_n], of: closing, when: [in]}
      - {id: up_free_p, kind: contact, between: [B, n_up_cr], of: closing, when: [out]}
      - {id: up_free_n, kind: contact, between: [earth, n_up_cr_n], of: closing, when: [out]}
      - {id: up_feed_p, kind: contact, between: [up_feed_p, down_through_p], of: closing, when: [out]}
      - {id: up_feed_n, kind: contact, between: [up_feed_n, down_through_n], of: closing, when: [out]}
      - {id: up_supply, kind: battery, between: [up_LB, up_LN], mains: 600 V}
      - {id: up_bridge_p, kind: contact, between: [up_LN, down_through_p], of: closing, when: [in]}
      - {id: up_bridge_n, kind: contact, between: [up_LB, down_through_n], of: closing, when: [in]}
      # The control of Departure 6 comes from a, whether the box is in or out.
      - {id: up_clear, kind: relay, between: [up_feed_p, up_feed_n]}
      - {id: control_up, kind: lever, positions: [reverse, normal]}
      - {id: up_control_lever, kind: contact, between: [from_a, n_uc], of: control_up, when: [reverse]}
      - {id: up_control_clear, kind: contact, between: [n_uc, to_b], of: up_clear, when: [up]}

boxes:
  - {id: sig1, design: from_a, at: a, faces: b, name: Departure 1}
  - {id: sig4, design: automatic, at: a, towards: b, share: 0.5, faces: a, name: Signal 4}
  - {id: cabin, design: cabin, at: a, towards: b, share: 0.5, name: Intermediate box}
  - {id: sig3, design: automatic, at: a, towards: b, share: 0.5, faces: b, name: Signal 3}
  - {id: sig6, design: from_b, at: b, faces: a, name: Departure 6}
  - {id: a_panel, design: panel, at: a, name: Block light}
  - {id: b_panel, design: panel, at: b, name: Block light}

cables:
  - from: sig1
    to: sig4
    wires: {down1p: [line_p, out_p], down1n: [line_n, through_n], up1p: [out_p, line_p],
            up1n: [through_n, line_n], control1a: [to_b, c1], control1b: [to_a, c2],
            control1c: [to_b_n, c3], control1d: [to_a_n, c4]}
  - from: sig4
    to: cabin
    wires: {up_a: [through_p, up_through_p], up_b: [through_n, up_through_n],
            up_c: [feed_p, up_feed_p], up_d: [feed_n, up_feed_n], up_e: [release, up_release],
            up_f: [released, up_released], control2a: [c1, from_a], control2b: [c2, to_a],
            control2c: [c3, from_a_n], control2d: [c4, to_a_n]}
  - from: sig3
    to: cabin
    wires: {down_a: [through_p, down_through_p], down_b: [through_n, down_through_n],
            down_c: [feed_p, down_feed_p], down_d: [feed_n, down_feed_n],
            down_e: [release, down_release], down_f: [released, down_released],
            control3a: [c1, to_b], control3b: [c2, from_b], control3c: [c3, from_a_n],
            control3d: [c4, from_b_n]}
  - from: sig3
    to: sig6
    wires: {down2p: [line_p, out_p], down2n: [line_n, through_n], up2p: [out_p, line_p],
            up2n: [through_n, line_n], control4a: [c1, to_b], control4b: [c2, to_a],
            control4c: [c3, to_b_n], control4d: [c4, to_a_n]}
  - {from: sig1, to: a_panel, wires: {a_block: [n_l1, n_light]}}
  - {from: sig6, to: b_panel, wires: {b_block: [n_l1, n_light]}}

tracks:
  - {box: sig1, part: track, going: [a, b], start: 0, end: 0.5}
  - {box: sig4, part: track, going: [a, b], start: 0, end: 0.5}
  - {box: sig3, part: track, going: [a, b], start: 0.5, end: 1}
  - {box: sig6, part: track, going: [a, b], start: 0.5, end: 1}

methods:
  down_departure:
    routines:
      - on: waiting
        provided: {GR: [up], control: [normal]}
        steps:
          - {move: [lever, normal]}
          - {say: down_wanted}
          - {until: {CR: [up]}}
          - {move: [lever, reverse]}
          - {until: {G: [up]}, within: 3 s}
        otherwise: [{move: [lever, normal]}, {say: down_free}]
      - {on: passed, steps: [{move: [lever, normal]}, {say: down_free}]}
      - {on: hearing, code: up_wanted, steps: [{move: [control, reverse]}]}
      - {on: hearing, code: up_free, steps: [{move: [control, normal]}]}
  up_departure:
    routines:
      - on: waiting
        provided: {GR: [up], control: [normal]}
        steps:
          - {move: [lever, normal]}
          - {say: up_wanted}
          - {until: {CR: [up]}}
          - {move: [lever, reverse]}
          - {until: {G: [up]}, within: 3 s}
        otherwise: [{move: [lever, normal]}, {say: up_free}]
      - {on: passed, steps: [{move: [lever, normal]}, {say: up_free}]}
      - {on: hearing, code: down_wanted, steps: [{move: [control, reverse]}]}
      - {on: hearing, code: down_free, steps: [{move: [control, normal]}]}
  down:
    routines:
      - on: waiting
        provided: {closing: [in]}
        steps:
          - {say: down_wanted}
          - {until: {down_CR: [up]}, within: 20 s}
          - {move: [lever_down, reverse]}
          - {say: down_free}
        otherwise: [{say: down_free}]
      - {on: passed, provided: {closing: [in]}, steps: [{move: [lever_down, normal]}]}
      - {on: hearing, code: down_wanted, provided: {closing: [in]}, steps: [{move: [control_down, reverse]}]}
      - {on: hearing, code: down_free, provided: {closing: [in]}, steps: [{move: [control_down, normal]}]}
  up:
    routines:
      - on: waiting
        provided: {closing: [in]}
        steps:
          - {say: up_wanted}
          - {until: {up_CR: [up]}, within: 20 s}
          - {move: [lever_up, reverse]}
          - {say: up_free}
        otherwise: [{say: up_free}]
      - {on: passed, provided: {closing: [in]}, steps: [{move: [lever_up, normal]}]}
      - {on: hearing, code: up_wanted, provided: {closing: [in]}, steps: [{move: [control_up, reverse]}]}
      - {on: hearing, code: up_free, provided: {closing: [in]}, steps: [{move: [control_up, normal]}]}
  closing:
    routines:
      - on: finding
        provided: {closing: [in], lever_down: [reverse], lever_up: [reverse]}
        steps: [{move: [control_down, normal]}, {move: [control_up, normal]}, {move: [lever_down, normal]}, {move: [lever_up, normal]}]
      - {on: finding, provided: {closing: [out], lever_down: [normal]}, steps: [{move: [lever_down, reverse]}]}
      - {on: finding, provided: {closing: [out], lever_up: [normal]}, steps: [{move: [lever_up, reverse]}]}
      - {on: finding, provided: {closing: [out], control_down: [normal]}, steps: [{move: [control_down, reverse]}]}
      - {on: finding, provided: {closing: [out], control_up: [normal]}, steps: [{move: [control_up, reverse]}]}

entries:
  - {going: [a, b], boxes: [sig1], signalman: a}
  - {going: [a, b], boxes: [sig3], share: 0.5, signalman: down}
  - {going: [b, a], boxes: [sig6], signalman: b}
  - {going: [b, a], boxes: [sig4], share: 0.5, signalman: up}
guards:
  - {going: [a, b], boxes: [sig6]}
  - {going: [b, a], boxes: [sig1]}
signalmen:
  - {id: a, box: sig1, method: down_departure}
  - {id: b, box: sig6, method: up_departure}
  - {id: down, box: cabin, method: down}
  - {id: up, box: cabin, method: up}
  - {id: closing, box: cabin, method: closing}
