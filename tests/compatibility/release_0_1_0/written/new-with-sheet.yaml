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

timetable:               # a row for each trip and a column for each loop, as CSV or xlsx
  file: "new-with-sheet.csv"
  speed: 25 km/h

# Nothing fails unless you say so:
# events:
#   - {at: "10:06", do: power_off, for: 20 s}
