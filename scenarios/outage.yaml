format: 1
name: The minute and a half
description: >-
  Power fails for only 20 seconds with tram 27 in the section, and the substation keeps it off for
  90 so that every motorman knows. The signals come back dark. Tram 14's motorman looks at the
  timetable, sees that 27 should be coming, and waits for it.
duration: 10 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
trams:
  - {id: 27, route: [city, park], depart: "08:00:10"}
  - {id: 14, route: [park, city], depart: "08:00:45"}
events:
  - {at: "08:01:00", do: power_off, for: 20 s}
expect:
  - {at: "08:00:59", box: s1.park, lit: [red]}
  - {at: "08:01:01", box: s1.park, lit: []}
  - {at: "08:02:29", tram: 27, doing: no_power, on: s1}
  - {at: "08:02:40", tram: 27, doing: caution, on: s1}
  - {at: "08:02:40", box: s1.park, lit: []}
  - {at: "08:02:40", tram: 14, doing: consulting, on: park}
  - {incidents: [unprotected], trips_completed: 2}
