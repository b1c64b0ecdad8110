# A train was given a road on which another was laying over, though others were free.
duration: 10 min
network:
  signalling: apb-normally-stop
  loop_length: 120 m
  sections: [{id: s1, from: a, to: b, length: 1500 m, track: double}]
  places: [{id: b, roads: 3}]
trams:
  - {id: first, car: one, route: [a, b], depart: "08:00", length: 70 m, speed: 60 km/h}
  - {id: second, car: two, route: [a, b], depart: "08:04", length: 70 m, speed: 60 km/h, calls: [{at: b, arrive: "08:07"}]}
  - {id: first-back, car: one, route: [b, a], depart: "08:20", speed: 60 km/h}
  - {id: second-back, car: two, route: [b, a], depart: "08:25", speed: 60 km/h}
expect:
  - {incidents: [], trips_completed: 2}
