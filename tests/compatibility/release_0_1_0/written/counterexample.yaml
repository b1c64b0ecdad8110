format: 1
name: 'Opposing movements under ballarat: burn a.green'
description: A tram from a runs under a.setting; the tram at a gets a proceed; burn a.green begins; a
  tram from b runs under b.setting; the tram at b gets a proceed.
duration: 101 s
network:
  sight: 20 m
  signalling: ballarat
  sections:
  - {id: s1, from: a, to: b, length: 600 m}
trams:
- id: t1
  route: [a, b]
  depart: 18.461 s
  speed: 2.68224 m/s
  reaction: 0 s
  timetabled: false
- id: t2
  route: [b, a]
  depart: 36.129 s
  speed: 2.68224 m/s
  reaction: 0 s
  timetabled: false
events:
- {at: 33.618 s, do: burn, target: s1.a.green}
