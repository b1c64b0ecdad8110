# One staff-and-ticket section, divided into two sections of Winter's block, as it was at South
# Geelong from 1886. The staff keeps opposing trains apart, and the block spaces those that follow
# on tickets. McLean gives only the sections: the circuit and the working are ours.
#
#   a ---------- post_a | post_b ---------- b
#
# The post has an instrument for each side, with the signal that leads into that side.
format: 1
name: winters-block-over-staff
title: Winter's block laid over staff and ticket
include: winters-block

designs:
  with_staff:
    like: cabin
    parts:
      - {id: staff, kind: magazine, holds: 1}
  without_staff:
    like: cabin
    parts:
      - {id: staff, kind: magazine, holds: 0}
  post:
    like: cabin
    parts:
      - {id: register, kind: lever, positions: [clear, out_of_section]}

boxes:
  - {id: a, design: with_staff, at: a, faces: b}
  - {id: post_a, design: post, at: a, towards: b, share: 0.5, faces: a, name: Block post}
  - {id: post_b, design: post, at: a, towards: b, share: 0.5, faces: b, name: Block post}
  - {id: b, design: without_staff, at: b, faces: a}
cables:
  - {from: a, to: post_a, wires: {bell1: [bell_wire, bell_wire], needle1: [needle_wire, needle_wire]}}
  - {from: post_b, to: b, wires: {bell2: [bell_wire, bell_wire], needle2: [needle_wire, needle_wire]}}

methods:
  station_a:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        followed: true
        provided: {needle: [down, reverse], staff: [holding]}
        steps:
          - {beat: "3-1"}
          - {hear: "3-1"}
          - {move: [key, down]}
          - {until: {needle: [normal]}, within: 4 s}
          - {move: [key, up]}
          - {hand: ticket}
          - {move: [starter, reverse]}
        otherwise: [{move: [key, up]}]
      - on: waiting
        provided: {needle: [down, reverse], staff: [holding]}
        steps:
          - {beat: "3-1"}
          - {hear: "3-1"}
          - {move: [key, down]}
          - {until: {needle: [normal]}, within: 4 s}
          - {move: [key, up]}
          - {take: staff}
          - {hand: staff}
          - {move: [starter, reverse]}
        otherwise: [{move: [key, up]}]
      - {on: passed, steps: [{move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      # The staff comes last, so the far side of the post is clear too, even if a train turned there.
      - on: arrived
        carrying: staff
        steps:
          - {put: staff}
          - {say: clear_to_b}
          - {beat: "2-1"}
          - {hear: "2-1"}
          - {move: [handle, clear]}
          - {until: {needle: [reverse]}, within: 3 s}
          - {move: [handle, rest]}
        otherwise: [{move: [handle, rest]}]
      - on: arrived
        steps:
          - {beat: "2-1"}
          - {hear: "2-1"}
          - {move: [handle, clear]}
          - {until: {needle: [reverse]}, within: 3 s}
          - {move: [handle, rest]}
        otherwise: [{move: [handle, rest]}]
      - on: hearing
        code: "3-1"
        provided: {needle: [down, reverse]}
        steps: [{beat: "3-1"}, {move: [handle, occupied]}, {pause: 3 s}, {move: [handle, rest]}]
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}, {move: [key, down]}, {pause: 3 s}, {move: [key, up]}]}
  post_a:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        provided: {needle: [down, reverse]}
        steps:
          - {beat: "3-1"}
          - {hear: "3-1"}
          - {move: [key, down]}
          - {until: {needle: [normal]}, within: 4 s}
          - {move: [key, up]}
          - {move: [starter, reverse]}
        otherwise: [{move: [key, up]}]
      - {on: passed, steps: [{move: [starter, normal]}, {say: clear_to_b}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: clear_to_a, provided: {needle: [normal]}, steps: [{move: [register, out_of_section]}]}
      - on: finding
        provided: {register: [out_of_section]}
        steps:
          - {beat: "2-1"}
          - {hear: "2-1"}
          - {move: [handle, clear]}
          - {until: {needle: [reverse]}, within: 3 s}
          - {move: [handle, rest]}
          - {move: [register, clear]}
        otherwise: [{move: [handle, rest]}]
      - on: hearing
        code: "3-1"
        provided: {needle: [down, reverse], register: [clear]}
        steps: [{beat: "3-1"}, {move: [handle, occupied]}, {pause: 3 s}, {move: [handle, rest]}]
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}, {move: [key, down]}, {pause: 3 s}, {move: [key, up]}]}
  station_b:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        followed: true
        provided: {needle: [down, reverse], staff: [holding]}
        steps:
          - {beat: "3-1"}
          - {hear: "3-1"}
          - {move: [key, down]}
          - {until: {needle: [normal]}, within: 4 s}
          - {move: [key, up]}
          - {hand: ticket}
          - {move: [starter, reverse]}
        otherwise: [{move: [key, up]}]
      - on: waiting
        provided: {needle: [down, reverse], staff: [holding]}
        steps:
          - {beat: "3-1"}
          - {hear: "3-1"}
          - {move: [key, down]}
          - {until: {needle: [normal]}, within: 4 s}
          - {move: [key, up]}
          - {take: staff}
          - {hand: staff}
          - {move: [starter, reverse]}
        otherwise: [{move: [key, up]}]
      - {on: passed, steps: [{move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      # The staff comes last, so the far side of the post is clear too, even if a train turned there.
      - on: arrived
        carrying: staff
        steps:
          - {put: staff}
          - {say: clear_to_a}
          - {beat: "2-1"}
          - {hear: "2-1"}
          - {move: [handle, clear]}
          - {until: {needle: [reverse]}, within: 3 s}
          - {move: [handle, rest]}
        otherwise: [{move: [handle, rest]}]
      - on: arrived
        steps:
          - {beat: "2-1"}
          - {hear: "2-1"}
          - {move: [handle, clear]}
          - {until: {needle: [reverse]}, within: 3 s}
          - {move: [handle, rest]}
        otherwise: [{move: [handle, rest]}]
      - on: hearing
        code: "3-1"
        provided: {needle: [down, reverse]}
        steps: [{beat: "3-1"}, {move: [handle, occupied]}, {pause: 3 s}, {move: [handle, rest]}]
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}, {move: [key, down]}, {pause: 3 s}, {move: [key, up]}]}
  post_b:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        provided: {needle: [down, reverse]}
        steps:
          - {beat: "3-1"}
          - {hear: "3-1"}
          - {move: [key, down]}
          - {until: {needle: [normal]}, within: 4 s}
          - {move: [key, up]}
          - {move: [starter, reverse]}
        otherwise: [{move: [key, up]}]
      - {on: passed, steps: [{move: [starter, normal]}, {say: clear_to_a}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: clear_to_b, provided: {needle: [normal]}, steps: [{move: [register, out_of_section]}]}
      - on: finding
        provided: {register: [out_of_section]}
        steps:
          - {beat: "2-1"}
          - {hear: "2-1"}
          - {move: [handle, clear]}
          - {until: {needle: [reverse]}, within: 3 s}
          - {move: [handle, rest]}
          - {move: [register, clear]}
        otherwise: [{move: [handle, rest]}]
      - on: hearing
        code: "3-1"
        provided: {needle: [down, reverse], register: [clear]}
        steps: [{beat: "3-1"}, {move: [handle, occupied]}, {pause: 3 s}, {move: [handle, rest]}]
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}, {move: [key, down]}, {pause: 3 s}, {move: [key, up]}]}

signalmen:
  - {id: a, box: a, method: station_a}
  - {id: b, box: b, method: station_b}
  - {id: post_a, box: post_a, method: post_a}
  - {id: post_b, box: post_b, method: post_b}
entries:
  - {going: [a, b], signalman: a, boxes: [a], token: true}
  - {going: [a, b], share: 0.5, signalman: post_b, boxes: [post_b]}
  - {going: [b, a], signalman: b, boxes: [b], token: true}
  - {going: [b, a], share: 0.5, signalman: post_a, boxes: [post_a]}
