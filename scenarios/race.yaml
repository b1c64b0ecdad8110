format: 1
name: A race for the contactors
description: >-
  Both wheels touch their contactors in the same millisecond. The relays chatter and neither tram
  gets a green. Both reverse; whoever touches again first has the section.
duration: 6 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park], reaction: 0 s}
  - {id: 14, route: [park, city], reaction: 0 s}
expect:
  - {at: 5 s, box: s1.city, lit: []}
  - {at: 5 s, box: s1.park, lit: []}
  - {at: 6 s, tram: 27, doing: no_light}
  - {at: 6 s, tram: 14, doing: no_light}
  - {incidents: [], trips_completed: 2}
