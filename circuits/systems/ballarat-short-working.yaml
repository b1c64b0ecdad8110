# Victoria Park and Haddon Street: a tram that turns back within the section restores the signal
# that it set. The 1937 instructions state that behaviour; the wiring that gives it is our own.
format: 1
name: ballarat-short-working
title: Ballarat signal with a short working
include: ballarat

designs:
  home:
    like: end
    parts:
      # While C is up, the home restoring contactor also puts trolley voltage behind the coil.
      - {id: R2, label: R (second strip), kind: contact, between: [trolley, returned], of: restoring, when: [closed]}
      - {id: C2, label: C (second front), kind: contact, between: [returned, lamp], of: C, when: [up]}
    paths:
      restoring: [restoring, RE, R2, C2]

boxes:
  - {id: a, design: home, at: a}
  - {id: b, design: end, at: b}
