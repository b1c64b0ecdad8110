# A siding with an electric switch lock, at the section's first stop. Sinnatt says only that these
# replaced staff locks, and are easier to release when signals stand at Stop. The rest is ours.
#
# The lock is free when the line is empty with both departure signals at Stop, or when a train has
# stood at the points for a while. Points that are open break both line circuits.
format: 1
name: apb-switch-lock
title: Absolute Permissive Block with an electric switch lock
include: apb-normally-stop

values:
  first_stop_share: 0.5
  time_release: 15 s
  shunting: 1 min

designs:
  switch_lock:
    parts:
      - {id: supply, kind: battery, between: [B, earth], mains: 600 V}
      - {id: points, kind: lever, positions: [normal, reverse], needs: {reverse: {lock: [up]}}}
      - {id: down_detected, kind: contact, between: [down_in, down_out], of: points, when: [normal]}
      - {id: up_detected, kind: contact, between: [up_in, up_out], of: points, when: [normal]}
      # Each line circuit is live while the signal that feeds it is at Stop.
      - {id: NGP4, kind: relay, between: [down_in, down_n], ohms: 2000 ohm, picks_at: 3 mA, drops_at: 1.5 mA}
      - {id: NGP1, kind: relay, between: [up_in, up_n], ohms: 2000 ohm, picks_at: 3 mA, drops_at: 1.5 mA}
      - {id: TR_feed, kind: resistor, between: [B, TR_rail], ohms: 100 ohm}
      - {id: TR, kind: relay, between: [TR_rail, earth]}
      - {id: track, kind: contactor, between: [TR_rail, earth], label: axles}
      - {id: NGP1_lock, kind: contact, between: [B, n_1], of: NGP1, when: [up]}
      - {id: NGP4_lock, kind: contact, between: [n_1, n_2], of: NGP4, when: [up]}
      - {id: TR_lock, kind: contact, between: [n_2, n_lock], of: TR, when: [up]}
      - {id: at_points, kind: contactor, between: [B, n_time], label: axles}
      - {id: time_release, kind: relay, between: [n_time, earth], picks_in: $time_release}
      - {id: time_lock, kind: contact, between: [B, n_lock], of: time_release, when: [up]}
      - {id: lock, kind: relay, between: [n_lock, earth]}
    paths:
      setting: [NGP1_lock, NGP4_lock, TR_lock, at_points, time_release, time_lock, lock]

boxes:
  - {id: sig1, design: departure, at: a, faces: b, name: Departure 1}
  - {id: siding, design: switch_lock, at: a, towards: b, share: $first_stop_share, name: Switch lock}
  - {id: sig4, design: departure, at: b, faces: a, name: Departure 4}
  - {id: a_panel, design: panel, at: a, name: Block light}
  - {id: b_panel, design: panel, at: b, name: Block light}

cables:
  - from: sig1
    to: siding
    wires: {down1p: [line_p, down_out], down1n: [line_n, down_n], up1p: [out_p, up_in], up1n: [through_n, up_n]}
  - from: siding
    to: sig4
    wires: {down2p: [down_in, out_p], down2n: [down_n, through_n], up2p: [up_out, line_p], up2n: [up_n, line_n]}
  - {from: sig1, to: a_panel, wires: {a_block: [n_l1, n_light]}}
  - {from: sig4, to: b_panel, wires: {b_block: [n_l1, n_light]}}

tracks:
  - {box: sig1, part: track, going: [a, b]}
  - {box: sig4, part: track, going: [a, b]}
  - {box: siding, part: track, going: [a, b]}
  - {box: siding, part: at_points, going: [a, b], start: $(0.98*first_stop_share), end: $(0.02+0.98*first_stop_share)}

methods:
  ground_frame:
    routines:
      - on: waiting
        steps:
          - {until: {time_release: [up], lock: [up]}, within: 1 min}
          - {move: [points, reverse]}
          - {pause: $shunting}
          - {move: [points, normal]}
          - {hand: right_away}
        otherwise: [{hand: right_away}]
signalmen:
  - {id: a, box: sig1, method: departure}
  - {id: b, box: sig4, method: departure}
  - {id: guard, box: siding, method: ground_frame}
sidings: [guard]

entries:
  - {going: [a, b], boxes: [sig1], signalman: a}
  - {going: [b, a], boxes: [sig4], signalman: b}
guards:
  - {going: [a, b], boxes: [sig4]}
  - {going: [b, a], boxes: [sig1]}
