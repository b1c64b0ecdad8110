# For the track between a single-line section (at a) and a station (at b). The outer home stands
# `separation` short of the yard, which trains from the station use on sight as far as the
# departure signal of the section beyond.
format: 1
name: station-limits
title: An outer home signal before a station yard
working: fixed-signals

values:
  separation: 2
  relay: 1000 ohm
  picks_in: 60 ms
  drops_in: 50 ms
  wire: 3.6 ohm/km
  wire_delay: 1 ms

defaults:
  relay: {ohms: $relay, picks_at: 6 mA, drops_at: 3 mA, picks_in: $picks_in, drops_in: $drops_in}
  lamp: {ohms: 24 ohm, lit_from: 0.3 A}
  battery: {volts: 12 V, ohms: 0.2 ohm}
wire_resistance: $wire
wire_delay: $wire_delay

designs:
  home:
    parts:
      - {id: supply, kind: battery, between: [B, earth], mains: 600 V}
      - {id: TR_feed, kind: resistor, between: [B, TR_rail], ohms: 100 ohm}
      - {id: TR, kind: relay, between: [TR_rail, earth]}
      - {id: track, kind: contactor, between: [TR_rail, earth], label: axles}
      - {id: lever, kind: lever, positions: [normal, reverse]}
      - {id: lever_reverse, kind: contact, between: [B, n_1], of: lever, when: [reverse]}
      - {id: TR_mechanism, kind: contact, between: [n_1, n_g], of: TR, when: [up]}
      - {id: G, kind: relay, between: [n_g, earth]}
      - {id: G_back, kind: contact, between: [B, n_red], of: G, when: [down]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: G_front, kind: contact, between: [B, n_green], of: G, when: [up]}
      - {id: green, kind: lamp, between: [n_green, earth]}

boxes:
  - {id: home, design: home, at: a, faces: b, name: Outer home}
tracks:
  - {box: home, part: track, going: [a, b]}
methods:
  by_hand:
    routines:
      - {on: waiting, steps: [{move: [lever, reverse]}]}
      - {on: passed, steps: [{move: [lever, normal]}]}
signalmen:
  - {id: home, box: home, method: by_hand}
entries:
  - {going: [a, b], boxes: [home], signalman: home, limit: -$(separation) m}
