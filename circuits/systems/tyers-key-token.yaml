# The instruments of electric-staff, with the L.N.E.R.'s release and proving. Taking a token frees
# the starting signal for one movement. The drawing only names its "signal proving": we take it
# that no current goes to line unless the starting signal is at Stop, and cannot be pulled.
format: 1
name: tyers-key-token
title: Tyer's key token, with signal proving and starting signal release
include: electric-staff
designs:
  instrument:
    like: instrument
    parts:
      - {id: TR_feed, kind: resistor, between: [B, TR_rail], ohms: 100 ohm}
      - {id: TR, kind: relay, between: [TR_rail, earth]}
      - {id: track, kind: contactor, between: [TR_rail, earth], label: axles}
      - {id: key_release, kind: contact, between: [n_over, n_r1], of: key, when: [half]}
      # The release is lost as the train passes, or if he rings before he has used it.
      - {id: plunger_stick, kind: contact, between: [n_over, n_r2], of: plunger, when: [out]}
      - {id: starter_stick, kind: contact, between: [n_over, n_r2], of: starter, when: [reverse]}
      - {id: release_stick, kind: contact, between: [n_r2, n_r1], of: release, when: [up]}
      - {id: TR_release, kind: contact, between: [n_r1, n_release], of: TR, when: [up]}
      - {id: release, kind: relay, between: [n_release, earth], drops_in: 30 ms}
      # The starting signal.
      - {id: lighting, kind: battery, between: [S, earth], mains: 600 V}
      - {id: starter, kind: lever, positions: [normal, reverse]}
      - {id: release_front, kind: contact, between: [B, n_released], of: release, when: [up]}
      - {id: starter_reverse, kind: contact, between: [n_released, n_g], of: starter, when: [reverse]}
      - {id: G, kind: relay, between: [n_g, earth], picks_in: 300 ms}
      - {id: G_back, kind: contact, between: [S, n_red], of: G, when: [down]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: G_front, kind: contact, between: [S, n_green], of: G, when: [up]}
      - {id: green, kind: lamp, between: [n_green, earth]}
      # Signal proving.
      - {id: G_proved, kind: contact, between: [LB, n_p1], of: G, when: [down]}
      - {id: release_proved, kind: contact, between: [n_p1, n_p2], of: release, when: [down]}
      - {id: send_p, kind: contact, between: [n_p2, x], of: plunger, when: [in]}
    paths:
      setting: [needle_over, key_release, plunger_stick, starter_stick, release_stick, TR_release, release, release_front, starter_reverse, G]

boxes:
  - {id: a, design: instrument, at: a, faces: b}
  - {id: b, design: instrument, at: b, faces: a}

tracks:
  - {box: a, part: track, going: [a, b], length: 20 m}
  - {box: b, part: track, going: [b, a], length: 20 m}

methods:
  token:
    bell: bell
    plunger: plunger
    routines:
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
          - {hand: key_token}
          - {move: [starter, reverse]}
        otherwise: [{move: [key, rest]}]
      - {on: hearing, code: "3-1", steps: [{beat: "3-1", hold: 4500 ms}]}
      - {on: passed, steps: [{move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: "2", steps: [{beat: "2"}]}
      - {on: arrived, carrying: key_token, steps: [{put: tokens}, {beat: "2-1"}, {hear: "2-1"}]}
      - {on: hearing, code: "2-1", steps: [{beat: "2-1"}]}
      - {on: returned, carrying: key_token, steps: [{put: tokens}, {beat: "3-5"}, {hear: "3-5", within: 12 s}]}
      - {on: hearing, code: "3-5", steps: [{beat: "3-5"}]}
entries:
  - {going: [a, b], signalman: a, token: true, boxes: [a]}
  - {going: [b, a], signalman: b, token: true, boxes: [b]}
guards:
  - {going: [a, b], boxes: [b]}
  - {going: [b, a], boxes: [a]}
