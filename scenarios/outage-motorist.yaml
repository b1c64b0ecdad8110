format: 1
name: A passing motorist pilots a tram
description: >-
  As chaos-outage-ballarat, but a motorist comes by. He goes ahead of tram 14, finds the tram that
  the signals have forgotten, and leads 14 in only when that is out.
duration: 16 min
note: The 1937 instructions advise such a pilot. How often one passes, and what he does, are our own.
rules: {motorist_every: 20 s}
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park], depart: 10 s, timetabled: false}
  - {id: 14, route: [park, city], depart: 45 s}
events:
  - {at: 60 s, do: power_off, for: 20 s}
expect:
  - {at: 4 min, tram: 14, doing: waiting_pilot, on: park}
  - {at: 7 min, tram: 14, doing: piloted, on: s1}
  - {incidents: [unprotected], trips_completed: 2}
