# The K-2 with two-way pendulums. The bulletin offers them without saying how they were wired:
# here a wheel running back under a setting contactor counts out, and under a restoring one, in.
format: 1
name: k2-two-way
title: U.S. Electric Signal Type K-2, two-way contactors
include: k2

contactors:
  - {box: a, part: setting, going: [a, b], before: 25 m, reversing: restoring}
  - {box: b, part: restoring, going: [a, b], after: 12 m, reversing: setting}
  - {box: b, part: setting, going: [b, a], before: 25 m, reversing: restoring}
  - {box: a, part: restoring, going: [b, a], after: 12 m, reversing: setting}
