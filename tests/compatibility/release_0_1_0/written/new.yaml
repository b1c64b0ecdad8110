# A line to make your own:
#
#    depot ========== lake ========== gardens
#             s1               s2
#
# `trolleywire check` this file to find mistakes, and `trolleywire run` it to see what happens.
format: 1
name: My line
start: "10:00"
duration: 1 h

network:
  signalling: ballarat   # or k2, which counts trams in and out; a section may name its own
  sections:              # single track from loop to loop; naming a loop creates it
    - {id: s1, from: depot, to: lake, length: 600 m}
    - {id: s2, from: lake, to: gardens, length: 30 chains}

trams:                   # one trip each; these two cross at the lake
  - {id: t1, route: [depot, lake, gardens], depart: "10:05", speed: 25 km/h, dwell: 1 min}
  - {id: t2, route: [gardens, lake, depot], depart: "10:05", speed: 25 km/h, dwell: 1 min}

# Trips at a regular interval:
# services:
#   - {id: up, route: [depot, lake, gardens], first: "10:20", last: "10:50", every: 15 min}

# Nothing fails unless you say so:
# events:
#   - {at: "10:06", do: power_off, for: 20 s}
