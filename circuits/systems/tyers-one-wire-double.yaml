# Tyer's one-wire block on double line. Each box's commutator works the indicator of the line on
# which trains come to it, and the one wire serves both. `register` is for the train that he has
# accepted, and `sent` for the one that he has sent.
format: 1
name: tyers-one-wire-double
title: Tyer's one-wire, two-indication block on double line
include: tyers-one-wire-block
track: double

designs:
  cabin:
    like: cabin
    without: [own_commutator, not_offered]
    parts:
      - {id: positive, kind: contact, between: [B, n_send], of: commutator, when: [line_clear]}
      - {id: commutator, kind: lever, positions: [line_blocked, line_clear]}
      - {id: register, kind: lever, positions: [clear, train_accepted]}
      - {id: sent, kind: lever, positions: [clear, train_sent]}
      - {id: unused_front, kind: contact, between: [n_line_clear, n_released], of: unused, when: [up]}

methods:
  block:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        provided: {sent: [clear], indicator: [down, reverse]}
        steps: [{beat: "3-1"}, {hear: "3-1"}, {until: {indicator: [normal], unused: [up]}, within: 3 s}, {move: [starter, reverse]}]
      - {on: waiting, provided: {indicator: [normal], unused: [up]}, steps: [{move: [starter, reverse]}]}
      - {on: hearing, code: "3-1", provided: {register: [clear]}, steps: [{move: [commutator, line_clear]}, {move: [register, train_accepted]}, {beat: "3-1"}]}
      - {on: hearing, code: "3-1", provided: {commutator: [line_clear]}, steps: [{beat: "3-1"}]}
      - {on: passed, steps: [{move: [sent, train_sent]}, {move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: "2", steps: [{move: [commutator, line_blocked]}, {beat: "2"}]}
      - {on: arrived, steps: [{move: [commutator, line_blocked]}, {move: [register, clear]}, {beat: "2-1"}, {hear: "2-1"}]}
      - {on: hearing, code: "2-1", steps: [{move: [sent, clear]}, {beat: "2-1"}]}

# A train is protected by the starting signal behind it.
guards:
  - {going: [a, b], boxes: [a]}
  - {going: [b, a], boxes: [b]}
