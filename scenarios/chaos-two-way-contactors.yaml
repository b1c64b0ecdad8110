format: 1
name: A setting contactor that counts out
description: >-
  The K-2's bulletin says that a car backing under a setting contactor must never count out. Here
  it does. Tram 14 runs under its contactor just too late, sets back from the red, and so counts
  out tram 27. It then gets a proceed, and the two meet.
duration: 12 min
note: The wiring is our own, and is the one that the bulletin warns against.
netlists:
  k2-counting-out:
    name: k2-counting-out
    title: K-2 with setting contactors that count out in reverse
    include: k2
    contactors:
      - {box: a, part: setting, going: [a, b], before: 100 ft, reversing: restoring}
      - {box: b, part: restoring, going: [a, b], after: 100 ft, reversing: setting}
      - {box: b, part: setting, going: [b, a], before: 100 ft, reversing: restoring}
      - {box: a, part: restoring, going: [b, a], after: 100 ft, reversing: setting}
network:
  signalling: k2-counting-out
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park], reaction: 0 s}
  - {id: 14, route: [park, city], depart: 1 s, reaction: 0 s}
expect:
  - {at: 40 s, box: s1.city, part: wheel, position: 0}
  - {at: 40 s, tram: 27, on: s1}
  - {incidents: [unprotected, opposing]}
