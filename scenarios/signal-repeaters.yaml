format: 1
name: Signal repeaters
description: >-
  The arm repeater shows On, Wrong while the arm is moving, and Off. When the lamp burns out, the
  light indicator says so and the combined repeater goes to Wrong.
duration: 5 min
note: >-
  The source names the repeaters and gives their resistances. The wiring, the indications and the
  block working are our own.
network:
  loop_length: 300 m
  sight: 400 m
  sections:
    - {id: s1, from: a, to: b, length: 3000 m, signalling: signal-repeaters}
trams:
  - {id: down, route: [a, b], speed: 60 km/h, length: 60 m, depart: 10 s}
events:
  - {at: 60 s, do: burn, target: s1.a_post.lamp}
  - {at: 90 s, do: break, target: s1.a_arm}
expect:
  - {at: 5 s, box: s1.a_shelf, lit: [arm_on, light_in, both_on]}
  - {at: 26 s, box: s1.a_shelf, lit: [arm_off, light_in, both_off]}
  - {at: 70 s, box: s1.a_shelf, lit: [arm_on, light_out, both_wrong]}
  - {at: 95 s, box: s1.a_shelf, lit: [arm_wrong, light_out, both_wrong]}
  - {incidents: [], trips_completed: 1}
