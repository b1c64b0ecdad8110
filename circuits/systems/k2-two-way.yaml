# The K-2 with two-way pendulums. The bulletin offers them without saying how they were wired, but
# says that a car backing under a setting contactor must never count out. So only the restoring
# contactors are two-way here: a car that backs under one, towards the section, counts in again.
format: 1
name: k2-two-way
title: U.S. Electric Signal Type K-2, two-way contactors
include: k2

contactors:
  - {box: a, part: setting, going: [a, b], before: 100 ft}
  - {box: b, part: restoring, going: [a, b], after: 100 ft, reversing: setting}
  - {box: b, part: setting, going: [b, a], before: 100 ft}
  - {box: a, part: restoring, going: [b, a], after: 100 ft, reversing: setting}
