# When another train is due to follow before the first is through, the staff is split. The second
# gets its half once the first has passed a block post half way, which holds it until the first has
# arrived. The halves go into the far instrument together, and the lineman carries through one that
# is left behind. The working is inferred from later standard practice.
format: 1
name: composite-staff
title: Composite electric staff, with a telephone block post
include: electric-staff
designs:
  instrument:
    like: instrument
    parts:
      - {id: portion, kind: lever, positions: [none, kept, free]}
  post:
    parts:
      - {id: local, kind: battery, between: [B, earth]}
      - {id: arm, kind: lever, positions: [normal, reverse]}
      - {id: register, kind: lever, positions: [clear, occupied]}
      - {id: red_shown, kind: contact, between: [B, n_red], of: arm, when: [normal]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: green_shown, kind: contact, between: [B, n_green], of: arm, when: [reverse]}
      - {id: green, kind: lamp, between: [n_green, earth]}

boxes:
  - {id: a, design: instrument, at: a}
  - {id: b, design: instrument, at: b}
  - {id: post, design: post, at: a, towards: b, share: 0.5, name: Block post}

methods:
  token:
    bell: bell
    plunger: plunger
    routines:
      - {on: waiting, turning: false, provided: {portion: [free]}, steps: [{hand: second_half}, {move: [portion, none]}]}
      - {on: hearing, code: passed_post, provided: {portion: [kept]}, steps: [{move: [portion, free]}]}
      - on: waiting
        followed: closely
        provided: {needle: [down, normal], tokens: [holding]}
        steps:
          - {beat: "3-1"}
          - {hear: "3-1"}
          - {until: {lock: [normal]}, within: 1 s}
          - {move: [key, half]}
          - {take: tokens}
          - {pause: 500 ms}
          - {move: [key, rest]}
          - {hand: first_half}
          - {move: [portion, kept]}
        otherwise: [{move: [key, rest]}]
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
      - {on: arrived, carrying: first_half, steps: [{say: arrived}]}
      - {on: arrived, carrying: second_half, steps: [{say: arrived}, {put: tokens}, {beat: "2-1"}, {hear: "2-1"}]}
      - {on: arrived, carrying: staff, steps: [{say: arrived}, {put: tokens}, {beat: "2-1"}, {hear: "2-1"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}]}
      - {on: returned, carrying: staff, steps: [{say: cancelled}, {put: tokens}, {beat: "3-5"}, {hear: "3-5", within: 12 s}]}
      # Only a train that has had to back out returns with a half.
      - on: returned
        carrying: first_half
        provided: {portion: [kept, free]}
        steps: [{move: [portion, none]}, {say: cancelled}, {put: tokens}, {beat: "3-5"}, {hear: "3-5", within: 12 s}]
      - {on: returned, carrying: second_half, steps: [{move: [portion, free]}]}
      - {on: hearing, code: "3-5", steps: [{beat: "3-5"}]}
      - {on: collected, provided: {portion: [free]}, steps: [{move: [portion, none]}, {beat: "2-1"}, {hear: "2-1"}]}
  post:
    routines:
      - {on: waiting, provided: {register: [clear]}, steps: [{move: [register, occupied]}, {move: [arm, reverse]}]}
      - {on: passed, steps: [{move: [arm, normal]}, {say: passed_post}]}
      - {on: hearing, code: arrived, steps: [{move: [register, clear]}]}
      - {on: hearing, code: cancelled, steps: [{move: [arm, normal]}, {move: [register, clear]}]}
signalmen:
  - {id: a, box: a, method: token}
  - {id: b, box: b, method: token}
  - {id: post, box: post, method: post}
entries:
  - {going: [a, b], signalman: a, token: true}
  - {going: [b, a], signalman: b, token: true}
  - {going: [a, b], share: 0.5, boxes: [post], signalman: post}
  - {going: [b, a], share: 0.5, boxes: [post], signalman: post}
