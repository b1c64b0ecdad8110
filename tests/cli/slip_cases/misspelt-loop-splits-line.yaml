# `lakee` is a slip that cuts the line in two.
duration: 30 min
network:
  sections:
    - {id: s1, from: depot, to: lake, length: 600 m}
    - {id: s2, from: lakee, to: park, length: 600 m}
