# A staff-locked siding at the section's first stop. The staff unlocks the points, and cannot be
# taken out until they are normal again. McLean says only that the Queenscliff line's sidings were
# staff locked, so the working is ours.
format: 1
name: electric-staff-siding
title: Electric staff, with a staff-locked siding
include: electric-staff

values:
  first_stop_share: 0.5
  shunting: 1 min

designs:
  staff_lock:
    parts:
      - {id: lock, kind: magazine, holds: 0, needs: {points: [normal]}}
      - {id: points, kind: lever, positions: [normal, reverse], needs: {reverse: {lock: [holding]}}}

boxes:
  - {id: a, design: instrument, at: a}
  - {id: b, design: instrument, at: b}
  - {id: siding, design: staff_lock, at: a, towards: b, share: $first_stop_share, name: Staff lock}

methods:
  ground_frame:
    routines:
      - on: waiting
        carrying: staff
        steps:
          - {put: lock}
          - {move: [points, reverse]}
          - {pause: $shunting}
          - {move: [points, normal]}
          - {take: lock}
          - {hand: staff}
      - {on: waiting, steps: [{hand: right_away}]}
signalmen:
  - {id: a, box: a, method: token}
  - {id: b, box: b, method: token}
  - {id: guard, box: siding, method: ground_frame}
sidings: [guard]
