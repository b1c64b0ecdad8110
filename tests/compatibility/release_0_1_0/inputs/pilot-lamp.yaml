format: 1
name: pilot-lamp
include: ballarat
working: non-counting
values: {RE: 700 ohm, pilot: 2000 ohm}
designs:
  end:
    like: end
    parts:
      - {id: pilot, kind: lamp, between: [trolley, earth], ohms: $pilot, lit_from: 0.2 A}
