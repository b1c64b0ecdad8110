# The three-position block on double line, which is what such instruments were made for. Each box
# pegs the needle of the line on which trains come to it, whatever is on the other.
format: 1
name: three-position-double
title: Three-wire, three-position block on double line
include: three-position-block
track: double

designs:
  cabin:
    like: cabin
    without: [own_pegger]
    parts:
      - {id: pegger, kind: lever, positions: [line_blocked, line_clear, train_on_line]}
      - {id: unused_front, kind: contact, between: [n_line_clear, n_released], of: unused, when: [up]}

methods:
  block:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        provided: {needle: [down]}
        steps: [{beat: "3-1"}, {hear: "3-1"}, {until: {needle: [normal], unused: [up]}, within: 3 s}, {move: [starter, reverse]}]
      - {on: waiting, provided: {needle: [normal], unused: [up]}, steps: [{move: [starter, reverse]}]}
      - {on: hearing, code: "3-1", provided: {pegger: [line_blocked]}, steps: [{move: [pegger, line_clear]}, {beat: "3-1"}]}
      - {on: passed, steps: [{move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: "2", provided: {pegger: [line_clear]}, steps: [{move: [pegger, train_on_line]}, {beat: "2"}]}
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: arrived, steps: [{move: [pegger, line_blocked]}, {beat: "2-1"}, {hear: "2-1"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}]}

# A train is protected by the starting signal behind it.
guards:
  - {going: [a, b], boxes: [a]}
  - {going: [b, a], boxes: [b]}
