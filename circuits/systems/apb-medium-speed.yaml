# The Geelong line's stations as resignalled from 1965. The arrival home stands 300 m out from the
# opposing departure signal, or a fifth of a short section, and the last automatic needs an overlap
# beyond it, as far as x. Sinnatt's figure is lost: the wiring is ours, and so is x, half way.
#
#   a  1 ---- 8 ------------ 4/3 ------------ 5 -- x -- 6  b
#
# Each home is worked by a lever at its station, which stands reversed.
format: 1
name: apb-medium-speed
title: Absolute Permissive Block with medium-speed aspects and overlaps at stations
include: apb-normally-stop
proceed: [yellow, green, red_over_yellow, yellow_over_green]
clear: [green, yellow_over_green]
medium: [red_over_yellow]
reduce: [yellow_over_green]
medium_speed: $medium_speed

values:
  separation: 300
  medium_speed: 40 km/h
  section_metres: 3000
documented: [separation, medium_speed]

designs:
  # Red over Yellow if the home is at Stop, and Yellow over Green if that shows Red over Yellow.
  approach:
    like: automatic
    without: [yellow]
    parts:
      - {id: red_over_yellow, kind: lamp, between: [n_yellow, earth]}
      - {id: DR, kind: relay, between: [home_green, earth]}
      - {id: PR_normal, kind: contact, between: [n_off, n_home_off], of: PR, when: [normal]}
      - {id: DR_front, kind: contact, between: [n_home_off, n_green], of: DR, when: [up]}
      - {id: DR_back, kind: contact, between: [n_home_off, n_reduce], of: DR, when: [down]}
      - {id: yellow_over_green, kind: lamp, between: [n_reduce, earth]}
      # The home is released while this signal is off, or a train has passed it.
      - {id: PCR_home, kind: contact, between: [B, home_release], of: PCR, when: [up]}
      - {id: SR_home, kind: contact, between: [B, home_release], of: SR, when: [up]}
  # Red over Yellow, unless the departure signal beyond the station is off.
  home:
    like: automatic
    without: [yellow, GR_release, SR_release]
    parts:
      - {id: red_over_yellow, kind: lamp, between: [n_yellow, earth]}
      - {id: LR, kind: relay, between: [lever_wire, lever_return]}
      - {id: LR_mechanism, kind: contact, between: [released, n_m], of: LR, when: [up]}
      - {id: GR_mechanism, kind: contact, between: [n_m, n_g], of: GR, when: [up]}
      - {id: OTR_feed, kind: resistor, between: [B, OTR_rail], ohms: 100 ohm}
      - {id: OTR, kind: relay, between: [OTR_rail, earth]}
      - {id: overlap, kind: contactor, between: [OTR_rail, earth], label: axles}
      - {id: OTR_line, kind: contact, between: [LB, n_f], of: OTR, when: [up]}
      - {id: GR_feed, kind: contact, between: [n_f, n_feed], of: GR, when: [up]}
      - {id: SR_feed, kind: contact, between: [n_f, n_feed], of: SR, when: [up]}
  station:
    like: departure
    parts:
      - {id: home, kind: lever, positions: [reverse, normal]}
      - {id: home_supply, kind: battery, between: [CB, CN], mains: 600 V}
      - {id: home_reverse, kind: contact, between: [CB, lever_wire], of: home, when: [reverse]}
      - {id: home_return, kind: contact, between: [CN, lever_return], of: home, when: [reverse]}

boxes:
  - {id: sig1, design: station, at: a, faces: b, name: Departure 1}
  - {id: sig8, design: home, at: a, towards: b, share: "$(min(separation/section_metres, 0.2))", faces: a, name: Home 8}
  - {id: sig4, design: approach, at: a, towards: b, share: 0.5, faces: a, name: Signal 4}
  - {id: sig3, design: approach, at: a, towards: b, share: 0.5, faces: b, name: Signal 3}
  - {id: sig5, design: home, at: a, towards: b, share: &far "$(1-min(separation/section_metres, 0.2))", faces: b, name: Home 5}
  - {id: sig6, design: station, at: b, faces: a, name: Departure 6}
  - {id: a_panel, design: panel, at: a, name: Block light}
  - {id: b_panel, design: panel, at: b, name: Block light}

cables:
  - from: sig1
    to: sig8
    wires: {down1p: [line_p, out_p], down1n: [line_n, through_n], up1p: [out_p, line_p],
            up1n: [through_n, line_n], lever8p: [lever_wire, lever_wire], lever8n: [lever_return, lever_return]}
  - from: sig8
    to: sig4
    wires: {down2p: [through_p, out_p], down2n: [through_n, through_n], up2p: [feed_p, line_p],
            up2n: [feed_n, line_n], release8: [released, home_release], green8: [n_green, home_green]}
  - from: sig4
    to: sig3
    wires: {pair1a: [through_p, feed_p], pair1b: [through_n, feed_n], pair1c: [feed_p, through_p],
            pair1d: [feed_n, through_n], pair1e: [release, released], pair1f: [released, release]}
  - from: sig5
    to: sig3
    wires: {up3p: [through_p, out_p], up3n: [through_n, through_n], down3p: [feed_p, line_p],
            down3n: [feed_n, line_n], release5: [released, home_release], green5: [n_green, home_green]}
  - from: sig6
    to: sig5
    wires: {up4p: [line_p, out_p], up4n: [line_n, through_n], down4p: [out_p, line_p],
            down4n: [through_n, line_n], lever5p: [lever_wire, lever_wire], lever5n: [lever_return, lever_return]}
  - {from: sig1, to: a_panel, wires: {a_block: [n_l1, n_light]}}
  - {from: sig6, to: b_panel, wires: {b_block: [n_l1, n_light]}}

tracks:
  - {box: sig1, part: track, going: [a, b], end: 0.5}
  - {box: sig3, part: track, going: [a, b], start: 0.5, end: *far}
  - {box: sig5, part: track, going: [a, b], start: *far}
  - {box: sig5, part: overlap, going: [a, b], start: *far, end: &x "$(1-min(separation/section_metres, 0.2)/2)"}
  - {box: sig6, part: track, going: [b, a], end: 0.5}
  - {box: sig4, part: track, going: [b, a], start: 0.5, end: *far}
  - {box: sig8, part: track, going: [b, a], start: *far}
  - {box: sig8, part: overlap, going: [b, a], start: *far, end: *x}

signalmen:
  - {id: a, box: sig1, method: departure}
  - {id: b, box: sig6, method: departure}
entries:
  - {going: [a, b], boxes: [sig1], signalman: a}
  - {going: [a, b], boxes: [sig3], share: 0.5}
  - {going: [a, b], boxes: [sig5], share: *far}
  - {going: [b, a], boxes: [sig6], signalman: b}
  - {going: [b, a], boxes: [sig4], share: 0.5}
  - {going: [b, a], boxes: [sig8], share: *far}
guards:
  - {going: [a, b], boxes: [sig6]}
  - {going: [b, a], boxes: [sig1]}
