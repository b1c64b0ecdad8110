# The United States Electric Signal Co.'s Type K-2 counting signal, rebuilt from its bulletin.
# Numbers in ids and labels are the bulletin's. It gives the lamps and fuses; the rest is assumed.
format: 1
name: k2
title: U.S. Electric Signal Type K-2
working: counting
proceed: [green_right, green_left]

values:
  semaphore: 40 ohm
  signal_resistance: 570 ohm
  pick_up: 10 ohm
  magnet: 60 ohm
  lock: 20 ohm
  home_resistance: 1200 ohm
  lamp: 257 ohm
  lit_from: 0.23 A
  picks_at: 0.25 A
  picks_in: 30 ms
  lock_picks_in: 15 ms
  drops_at: 0.12 A
  drops_in: 50 ms
  # Well under drops_in, so that a reserve lamp is in before magnet 2 can fall and count again.
  pick_up_drops_in: 15 ms
  fuse: 5 A
  cars: 15
  wire: 5 ohm/km
  wire_delay: 1 ms
  # The pendulum: how far the wheel carries it, how fast it may be struck, and how long it closes.
  strip: 0.3 m
  strip_speed: 125 mph
  pulse: 70 ms
documented: [lamp, fuse, cars]

wire_resistance: $wire
wire_delay: $wire_delay
strip_length: $strip
strip_speed: $strip_speed
strip_pulse: $pulse
strip_furthest: 200 ft

designs:
  end:
    parts:
      - {id: wheel, label: counting wheel, kind: counter, most: $cars,
         counts_in: magnet1, counts_out: magnet2, in_lock: magnet2, out_lock: lock}

      # The feed, through the stop indication and the restoring magnet.
      - {id: fuse1, label: fuse 1, kind: fuse, between: [trolley, n1], blows_at: $fuse}
      - {id: red_disc, label: red disc 13, kind: relay, between: [n1, n2], ohms: $semaphore,
         picks_at: $picks_at, picks_in: $picks_in, drops_at: $drops_at, drops_in: $drops_in}
      - {id: resistance, label: resistance 14, kind: resistor, between: [n2, n3], ohms: $signal_resistance}
      - {id: red, label: red 15, kind: lamp, between: [n3, n4], ohms: $lamp, lit_from: $lit_from}
      - {id: red_pick_up, label: pick-up 16, kind: relay, between: [n4, n5], ohms: $pick_up,
         picks_at: $picks_at, picks_in: $picks_in, drops_at: $drops_at, drops_in: $pick_up_drops_in}
      - {id: red_reserve, label: reserve, shows: red, kind: lamp, between: [n3, n6], ohms: $lamp, lit_from: $lit_from}
      - {id: red_cut_in, label: "16", kind: contact, between: [n6, n5], of: red_pick_up, when: [down]}
      - {id: magnet2, label: magnet 2, kind: relay, between: [n5, g], ohms: $magnet,
         picks_at: $picks_at, picks_in: $picks_in, drops_at: $drops_at, drops_in: $drops_in}

      # Bar 3 is thrown left by the first car in, and back by the last car out.
      - {id: bar3_right, label: bar 3 right, kind: contact, between: [g, h], of: wheel, when: [zero]}
      - {id: bar3_lower, label: bar 3 left, kind: contact, between: [g, n7], of: wheel, when: [counting]}
      - {id: bar3_upper, label: bar 3 left, kind: contact, between: [h, n8], of: wheel, when: [counting]}
      - {id: fuse2, label: fuse 2, kind: fuse, between: [n7, restoring_wire], blows_at: $fuse}

      # Bar 4 changes sides for each car counted in.
      - {id: bar4_right, label: bar 4 right, kind: contact, between: [n8, r1], of: wheel, when: [right]}
      - {id: right_disc, label: right disc 22, kind: relay, between: [r1, r2], ohms: $semaphore,
         picks_at: $picks_at, picks_in: $picks_in, drops_at: $drops_at, drops_in: $drops_in}
      - {id: green_right, label: green 23, kind: lamp, between: [r2, n9], ohms: $lamp, lit_from: $lit_from}
      - {id: right_reserve, label: reserve, shows: green_right, kind: lamp, between: [r2, r3], ohms: $lamp, lit_from: $lit_from}
      - {id: right_cut_in, label: "25", kind: contact, between: [r3, ground], of: green_pick_up, when: [down]}
      - {id: bar4_left, label: bar 4 left, kind: contact, between: [n8, l1], of: wheel, when: [left]}
      - {id: left_disc, label: left disc 27, kind: relay, between: [l1, l2], ohms: $semaphore,
         picks_at: $picks_at, picks_in: $picks_in, drops_at: $drops_at, drops_in: $drops_in}
      - {id: green_left, label: green 28, kind: lamp, between: [l2, n9], ohms: $lamp, lit_from: $lit_from}
      - {id: left_reserve, label: reserve, shows: green_left, kind: lamp, between: [l2, l3], ohms: $lamp, lit_from: $lit_from}
      - {id: left_cut_in, label: "25", kind: contact, between: [l3, ground], of: green_pick_up, when: [down]}
      - {id: green_pick_up, label: pick-up 25, kind: relay, between: [n9, ground], ohms: $pick_up,
         picks_at: $picks_at, picks_in: $picks_in, drops_at: $drops_at, drops_in: $pick_up_drops_in}

      # Bar 5 opens the signal circuit and earths the restoring wire while magnet 6 is up.
      - {id: bar5_right, label: bar 5 right, kind: contact, between: [h, n10], of: magnet6, when: [down]}
      - {id: lock, label: lock 18, kind: relay, between: [n10, n11], ohms: $lock,
         picks_at: $picks_at, picks_in: $lock_picks_in, drops_at: $drops_at, drops_in: $drops_in}
      - {id: fuse3, label: fuse 3, kind: fuse, between: [n11, signal_wire], blows_at: $fuse}
      - {id: bar5_left, label: bar 5 left, kind: contact, between: [n7, ground], of: magnet6, when: [up]}

      # The two home circuits.
      - {id: setting, label: setting 7, kind: contactor, between: [trolley, s1]}
      - {id: fuse4, label: fuse 4, kind: fuse, between: [s1, s2], blows_at: $fuse}
      - {id: magnet1, label: magnet 1, kind: relay, between: [s2, s3], ohms: $magnet,
         picks_at: $picks_at, picks_in: $picks_in, drops_at: $drops_at, drops_in: $drops_in}
      - {id: resistance11, label: resistance 11, kind: resistor, between: [s3, ground], ohms: $home_resistance}
      - {id: restoring, label: restoring 29, kind: contactor, between: [trolley, t1]}
      - {id: fuse5, label: fuse 5, kind: fuse, between: [t1, t2], blows_at: $fuse}
      - {id: magnet6, label: magnet 6, kind: relay, between: [t2, t3], ohms: $magnet,
         picks_at: $picks_at, picks_in: $picks_in, drops_at: $drops_at, drops_in: $drops_in}
      - {id: resistance33, label: resistance 33, kind: resistor, between: [t3, ground], ohms: $home_resistance}
      - {id: fuseG, label: fuse G, kind: fuse, between: [ground, earth], blows_at: $fuse}
    paths:
      setting: [setting, fuse4, magnet1, resistance11, fuseG]
      operating: [fuse1, red_disc, resistance, red, red_pick_up, red_reserve, red_cut_in, magnet2,
                  bar3_right, bar5_right, lock, fuse3, bar3_upper, bar4_right, right_disc,
                  green_right, right_reserve, right_cut_in, bar4_left, left_disc, green_left,
                  left_reserve, left_cut_in, green_pick_up, fuseG]
      restoring: [restoring, fuse5, magnet6, resistance33, bar5_left, fuse2, bar3_lower, fuse1,
                  red_disc, resistance, red, red_pick_up, red_reserve, red_cut_in, magnet2, fuseG]

places: [a, b]
boxes:
  - {id: a, design: end, at: a}
  - {id: b, design: end, at: b}
cables:
  - {from: a, to: b, wires: {signal: [signal_wire, signal_wire], restoring: [restoring_wire, restoring_wire]}}
# One-way pendulums, 100 to 200 ft from the case at the points. A wheel running back does nothing.
contactors:
  - {box: a, part: setting, going: [a, b], before: 100 ft}
  - {box: b, part: restoring, going: [a, b], after: 100 ft}
  - {box: b, part: setting, going: [b, a], before: 100 ft}
  - {box: a, part: restoring, going: [b, a], after: 100 ft}
entries:
  - {going: [a, b], boxes: [a], contactor: [a, setting]}
  - {going: [b, a], boxes: [b], contactor: [b, setting]}
guards:
  - {going: [a, b], boxes: [b]}
  - {going: [b, a], boxes: [a]}
