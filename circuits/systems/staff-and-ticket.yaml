# One staff, and no wires. The lineman puts the staff where it is first needed. While the next train
# goes the same way, the driver sees the staff and takes a ticket; the last carries the staff. A
# ticket train is reported arrived before another follows. The working is inferred from later
# standard practice.
format: 1
name: staff-and-ticket
title: Staff and ticket
working: fixed-signals

designs:
  with_staff:
    parts:
      - {id: staff, kind: magazine, holds: 1}
      - {id: register, kind: lever, positions: [clear, occupied]}
  without_staff:
    like: with_staff
    parts:
      - {id: staff, kind: magazine, holds: 0}

boxes:
  - {id: a, design: with_staff, at: a}
  - {id: b, design: without_staff, at: b}

methods:
  staff:
    routines:
      - {on: waiting, followed: true, provided: {staff: [holding], register: [clear]},
         steps: [{move: [register, occupied]}, {hand: ticket}]}
      - {on: waiting, provided: {staff: [holding], register: [clear]}, steps: [{take: staff}, {hand: staff}]}
      - {on: arrived, carrying: ticket, steps: [{move: [register, clear]}, {say: arrived}]}
      - {on: hearing, code: arrived, steps: [{move: [register, clear]}]}
      - {on: arrived, carrying: staff, steps: [{put: staff}]}
      - {on: returned, carrying: staff, steps: [{put: staff}]}
      - {on: returned, carrying: ticket, steps: [{move: [register, clear]}]}
signalmen:
  - {id: a, box: a, method: staff}
  - {id: b, box: b, method: staff}
entries:
  - {going: [a, b], signalman: a, token: true}
  - {going: [b, a], signalman: b, token: true}
