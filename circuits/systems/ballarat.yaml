# The non-counting signal of Ballarat's drawing of February 1938, rebuilt from its text.
# Part names are the drawing's. Every value but the 6 mph is an assumption: the text gives none.
format: 1
name: ballarat
title: Ballarat automatic signal, 1937
working: non-counting

values:
  C: 60 ohm
  RE: 750 ohm
  lamp: 257 ohm
  lit_from: 0.23 A
  picks_at: 0.25 A
  picks_in: 30 ms
  drops_at: 0.12 A
  drops_in: 50 ms
  fuse: 5 A
  wire: 5 ohm/km
  wire_delay: 1 ms
  strip: 1.1 m
  strip_speed: 6 mph
documented: [strip_speed]

wire_resistance: $wire
wire_delay: $wire_delay
strip_length: $strip
strip_speed: $strip_speed

designs:
  end:
    parts:
      # Armature P and contact D keep coil C fed once the car has left contactor S.
      - {id: fuse, kind: fuse, between: [trolley, fused], blows_at: $fuse}
      - {id: PD, label: P/D, kind: contact, between: [fused, coil], of: C, when: [up]}
      - {id: setting, label: S, kind: contactor, between: [trolley, coil]}
      - {id: C, kind: relay, between: [coil, lamp], ohms: $C,
         picks_at: $picks_at, picks_in: $picks_in, drops_at: $drops_at, drops_in: $drops_in}
      - {id: green, kind: lamp, between: [lamp, out], ohms: $lamp, lit_from: $lit_from}
      # Armature B leaves contact A (F and E in the distant box) and locks out the far end.
      - {id: red, kind: lamp, between: [in, back], ohms: $lamp, lit_from: $lit_from}
      - {id: BA, label: B/A, kind: contact, between: [back, return], of: C, when: [down]}
      - {id: RE, kind: resistor, between: [return, earth], ohms: $RE}
      # Contactor R puts trolley voltage on both ends of the far coil.
      - {id: restoring, label: R, kind: contactor, between: [trolley, return]}
    paths:
      setting: [setting, C, green, red, BA, RE]
      operating: [fuse, PD, C, green, red, BA, RE]
      restoring: [restoring, RE]

places: [a, b]
boxes:
  - {id: a, design: end, at: a}
  - {id: b, design: end, at: b}
cables:
  - {from: a, to: b, wires: {line1: [out, in], line2: [in, out]}}
contactors:
  - {box: a, part: setting, going: [a, b], before: 25 m, reversing: setting}
  - {box: b, part: restoring, going: [a, b], after: 12 m, reversing: restoring}
  - {box: b, part: setting, going: [b, a], before: 25 m, reversing: setting}
  - {box: a, part: restoring, going: [b, a], after: 12 m, reversing: restoring}
entries:
  - {going: [a, b], boxes: [a], contactor: [a, setting]}
  - {going: [b, a], boxes: [b], contactor: [b, setting]}
guards:
  - {going: [a, b], boxes: [b]}
  - {going: [b, a], boxes: [a]}
