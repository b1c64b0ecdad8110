format: 1
name: Route 3, Quay to Hill, on 2024-06-08
note: Stops and times are from a GTFS feed. The loops, signalling, speed and rolling stock are assumed.
start: "08:58"
duration: 1 h 15 min

network:
  signalling: ballarat
  sections:
    - id: s1
      from: quay
      to: hill
      length: 890 m  # in straight lines between stops
      stops:
        - {id: mill, name: Mill, at: 334 m}
  places:
    - {id: quay, name: Quay}
    - {id: hill, name: Hill}

trams:
  - id: out
    route: [quay, hill]
    depart: "09:00"
    speed: &speed 25 km/h
    dwell: 15 s
    calls:
      - {at: mill, depart: "09:02"}
      - {at: hill, arrive: "09:05"}
  - id: back
    route: [hill, quay]
    depart: "09:08"
    speed: *speed
    dwell: 15 s
    calls:
      - {at: mill, depart: "09:11"}
      - {at: quay, arrive: "09:13"}

# To see what a late tram does to the rest, remove the marks from:
# events:
#   - {at: "09:01", do: hold, target: out, for: 15 min}
