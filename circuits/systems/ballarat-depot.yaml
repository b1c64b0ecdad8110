# Tram Sheds loop, the depot entrance and Gardens North loop. The 1937 instructions state what
# each movement does to the signals; the wiring and the distances that give it are our own.
#
#   sheds ---- entrance ---- beyond ------------ gardens
#                 |
#               depot
#
# From `sheds` to `beyond` is a few car lengths, and is worked on sight.
format: 1
name: ballarat-depot
title: Ballarat depot entrance circuit
include: ballarat

designs:
  sheds:
    like: end
    without: [restoring]
  supplementary:
    parts:
      # Its lamps are in series with those at both loops.
      - {id: green, kind: lamp, between: [line1_in, line1_out], ohms: $lamp, lit_from: $lit_from}
      - {id: red, kind: lamp, between: [line2_in, line2_out], ohms: $lamp, lit_from: $lit_from}
      # These two feed coil C at Tram Sheds over a third wire.
      - {id: setting, label: S (past the points), kind: contactor, between: [trolley, set]}
      - {id: running_out, label: S (depot road), kind: contactor, between: [trolley, set]}
      # These two short the coil at Tram Sheds, and the coil at Gardens North.
      - {id: clearing, label: R (from Tram Sheds), kind: contactor, between: [trolley, line1_out]}
      - {id: restoring, label: R (from Gardens), kind: contactor, between: [trolley, line2_in]}
    paths:
      setting: [setting, running_out, green, red]
      operating: [green, red]
      restoring: [clearing, restoring]

places: [sheds, entrance, beyond, gardens, depot]
boxes:
  - {id: sheds, design: sheds, at: sheds}
  - {id: entrance, design: supplementary, at: entrance, name: Supplementary box}
  - {id: gardens, design: end, at: gardens}
cables:
  - from: sheds
    to: entrance
    wires: {near1: [out, line1_in], near2: [in, line2_out], setting: [coil, set]}
  - from: entrance
    to: gardens
    wires: {line1: [line1_out, in], line2: [line2_in, out]}
contactors:
  - {box: sheds, part: setting, going: [sheds, entrance], before: 25 m, reversing: setting}
  - {box: entrance, part: clearing, going: [sheds, entrance], along: -12 m}
  - {box: entrance, part: setting, going: [entrance, beyond], coming_from: sheds,
     along: 8 m, reversing: setting}
  - {box: entrance, part: running_out, going: [entrance, beyond], coming_from: depot,
     before: 25 m, reversing: running_out}
  - {box: gardens, part: restoring, going: [beyond, gardens], after: 12 m, reversing: restoring}
  - {box: gardens, part: setting, going: [gardens, beyond], before: 25 m, reversing: setting}
  - {box: entrance, part: restoring, going: [beyond, entrance], along: 12 m}
entries:
  # "The first tram will operate and clear the signal", so its duplicate must not clear it here.
  - {going: [sheds, entrance], boxes: [sheds], contactor: [sheds, setting],
     duplicate_avoids: [[entrance, clearing]]}
  - {going: [sheds, entrance, depot], boxes: [sheds], contactor: [sheds, setting],
     follows_green: [[sheds, setting], [entrance, clearing]]}
  - {going: [entrance, beyond, gardens], boxes: [entrance], contactor: [entrance, setting],
     coming_from: sheds, limit: 30 m, retires: true}
  - {going: [entrance, beyond, gardens], boxes: [entrance], contactor: [entrance, running_out],
     coming_from: depot}
  - {going: [entrance, sheds], boxes: [entrance], coming_from: depot}
  - {going: [gardens, beyond], boxes: [gardens], contactor: [gardens, setting]}
guards:
  - {going: [beyond, gardens], boxes: [gardens]}
  - {going: [gardens, beyond], boxes: [entrance]}
