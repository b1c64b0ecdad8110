# Absolute Permissive Block as first installed on the Geelong line, from J. F. Sinnatt's
# description. His figures are lost, so the wiring is inferred from his text, and every value is
# assumed.
#
# Odd signals face trains from a (Down) and even ones trains from b (Up). With two pairs they stand
# 1, 4/3, 6/5, 8. Each signal has a case of its own, and its own relay on the track circuit ahead.
format: 1
name: apb-normally-clear
title: Absolute Permissive Block, signals normally clear
working: fixed-signals
proceed: [yellow, green]
clear: [green]

values:
  pairs: 2
  cascade: 100 ms
  mechanism: 300 ms
  relay: 1000 ohm
  picks_in: 60 ms
  drops_in: 50 ms
  wire: 3.6 ohm/km
  wire_delay: 1 ms

defaults:
  relay: {ohms: $relay, picks_at: 6 mA, drops_at: 3 mA, picks_in: $picks_in, drops_in: $drops_in}
  lamp: {ohms: 24 ohm, lit_from: 0.3 A}
  battery: {volts: 12 V, ohms: 0.2 ohm}
wire_resistance: $wire
wire_delay: $wire_delay

designs:
  signal:
    parts:
      - {id: supply, kind: battery, between: [B, earth], mains: 600 V}
      - {id: line_supply, kind: battery, between: [LB, LN], mains: 600 V}
      # The track circuit ahead.
      - {id: TR_feed, kind: resistor, between: [B, TR_rail], ohms: 100 ohm}
      - {id: TR, kind: relay, between: [TR_rail, earth]}
      - {id: track, kind: contactor, between: [TR_rail, earth], label: axles}
      # The control relay's neutral and polarised armatures, fed from the signal ahead.
      - {id: TR_line, kind: contact, between: [line_p, n_gr], of: TR, when: [up]}
      - {id: GR, kind: relay, between: [n_gr, n_pr], ohms: 500 ohm, drops_in: $cascade}
      - {id: PR, kind: relay, between: [n_pr, line_n], ohms: 500 ohm, polarised: true, stays: true}
      # The signal: G is its mechanism, and the polarity of its line chooses yellow or green.
      - {id: G_back, kind: contact, between: [B, n_red], of: G, when: [down]}
      - {id: red, kind: lamp, between: [n_red, earth]}
      - {id: G_front, kind: contact, between: [B, n_off], of: G, when: [up]}
      - {id: PR_normal, kind: contact, between: [n_off, n_green], of: PR, when: [normal]}
      - {id: green, kind: lamp, between: [n_green, earth]}
      - {id: PR_other, kind: contact, between: [n_off, n_yellow], of: PR, when: [down, reverse]}
      - {id: yellow, kind: lamp, between: [n_yellow, earth]}
      - {id: G, kind: relay, between: [n_g, earth], picks_in: $mechanism, drops_in: 150 ms}
    paths:
      operating: [TR_line, GR, PR]
  automatic:
    like: signal
    parts:
      - {id: GR_mechanism, kind: contact, between: [B, n_g], of: GR, when: [up]}
      # PCR repeats the signal, and is slow to release.
      - {id: PCR, kind: relay, between: [n_off, earth], drops_in: 1 s}
      # The stick relay picks up as a train passes the signal off, and holds until GR is up again.
      - {id: TR_stick, kind: contact, between: [B, n_s1], of: TR, when: [down]}
      - {id: PCR_stick, kind: contact, between: [n_s1, n_sr], of: PCR, when: [up]}
      - {id: GR_stick, kind: contact, between: [B, n_s2], of: GR, when: [down]}
      - {id: SR_stick, kind: contact, between: [n_s2, n_sr], of: SR, when: [up]}
      - {id: SR, kind: relay, between: [n_sr, earth]}
      # The feed to the signal in rear: GR bridged by SR, then the pole-changer.
      - {id: GR_feed, kind: contact, between: [LB, n_feed], of: GR, when: [up]}
      - {id: SR_feed, kind: contact, between: [LB, n_feed], of: SR, when: [up]}
      - {id: straight_p, kind: contact, between: [n_feed, feed_p], of: PCR, when: [up]}
      - {id: straight_n, kind: contact, between: [LN, feed_n], of: PCR, when: [up]}
      - {id: crossed_p, kind: contact, between: [n_feed, feed_n], of: PCR, when: [down]}
      - {id: crossed_n, kind: contact, between: [LN, feed_p], of: PCR, when: [down]}
      # The partner's feed passes through this case on its way to the signal in its rear.
      - {id: SR_through, kind: contact, between: [through_p, out_p], of: SR, when: [down]}
    paths:
      setting: [GR_feed, SR_feed, straight_p, straight_n, crossed_p, crossed_n, SR_through]
  departure:
    like: signal
    parts:
      - {id: lever, kind: lever, positions: [normal, reverse]}
      # LSR picks up with the lever normal and is lost with GR, so one pull clears the signal once.
      - {id: GR_mechanism, kind: contact, between: [B, n_l1], of: GR, when: [up]}
      - {id: lever_normal, kind: contact, between: [n_l1, n_lsr], of: lever, when: [normal]}
      - {id: LSR_stick, kind: contact, between: [n_l1, n_lsr], of: LSR, when: [up]}
      - {id: LSR, kind: relay, between: [n_lsr, earth]}
      - {id: LSR_mechanism, kind: contact, between: [B, n_l2], of: LSR, when: [up]}
      - {id: lever_reverse, kind: contact, between: [n_l2, n_g], of: lever, when: [reverse]}
      # The last opposing signal is fed only while this one is at Stop. The feed is straight, for
      # green, while the signals through the station are all off.
      - {id: G_feed, kind: contact, between: [LB, n_feed], of: G, when: [down]}
      - {id: link, kind: resistor, between: [LN, n_return], ohms: 0.1 ohm}
      - {id: beyond, kind: contactor, worked_by: signals_beyond, label: signals beyond}
      - {id: straight_p, kind: contact, between: [n_feed, out_p], of: beyond, when: [closed]}
      - {id: straight_n, kind: contact, between: [n_return, through_n], of: beyond, when: [closed]}
      - {id: crossed_p, kind: contact, between: [n_feed, through_n], of: beyond, when: [open]}
      - {id: crossed_n, kind: contact, between: [n_return, out_p], of: beyond, when: [open]}
    paths:
      setting: [GR_mechanism, LSR_mechanism, lever_reverse, G]
  # The "Track Clear" light on the signalman's panel, fed through the departure signal's GR.
  panel:
    parts:
      - {id: block_light, kind: lamp, between: [n_light, earth]}

boxes:
  - {id: sig1, design: departure, at: a, faces: b, name: Departure 1}
  - {for: [1, $pairs], id: sig$(2*n+1), design: automatic, at: a, towards: b, share: $(n/(pairs+1)), faces: b, name: Signal $(2*n+1)}
  - {for: [1, $pairs], id: sig$(2*n+2), design: automatic, at: a, towards: b, share: $(n/(pairs+1)), faces: a, name: Signal $(2*n+2)}
  - {id: sig$(2*pairs+4), design: departure, at: b, faces: a, name: Departure $(2*pairs+4)}
  - {id: a_panel, design: panel, at: a, name: Block light}
  - {id: b_panel, design: panel, at: b, name: Block light}

cables:
  - for: [0, $pairs]
    from: sig$(2*n+1)
    to: sig$(2*n+4)
    wires: {down$(n+1)p: [line_p, out_p], down$(n+1)n: [line_n, through_n],
            up$(n+1)p: [out_p, line_p], up$(n+1)n: [through_n, line_n]}
  - for: [1, $pairs]
    from: sig$(2*n+2)
    to: sig$(2*n+1)
    wires: {pair$(n)a: [through_p, feed_p], pair$(n)b: [through_n, feed_n],
            pair$(n)c: [feed_p, through_p], pair$(n)d: [feed_n, through_n]}
  - {from: sig1, to: a_panel, wires: {a_block: [n_l1, n_light]}}
  - {from: sig$(2*pairs+4), to: b_panel, wires: {b_block: [n_l1, n_light]}}

tracks:
  - {for: [0, $pairs], box: sig$(2*n+1), part: track, going: [a, b], start: $(n/(pairs+1)), end: $((n+1)/(pairs+1))}
  - {for: [0, $pairs], box: sig$(2*n+4), part: track, going: [a, b], start: $(n/(pairs+1)), end: $((n+1)/(pairs+1))}

methods:
  departure:
    routines:
      - on: waiting
        provided: {GR: [up]}
        steps:
          - {move: [lever, normal]}
          - {move: [lever, reverse]}
          - {until: {G: [up]}, within: 3 s}
          - {pause: 3 s}
          - {until: {G: [up]}, within: 0 s}
        otherwise: [{move: [lever, normal]}]
      - {on: passed, steps: [{move: [lever, normal]}]}
      # On its way back it may have picked up two opposing stick relays, which hold each other.
      - {on: returned, steps: [{reset: relays}]}
signalmen:
  - {id: a, box: sig1, method: departure}
  - {id: b, box: sig$(2*pairs+4), method: departure}

entries:
  - {going: [a, b], boxes: [sig1], signalman: a}
  - {for: [1, $pairs], going: [a, b], boxes: [sig$(2*n+1)], share: $(n/(pairs+1))}
  - {going: [b, a], boxes: [sig$(2*pairs+4)], signalman: b}
  - {for: [1, $pairs], going: [b, a], boxes: [sig$(2*n+2)], share: $(1-n/(pairs+1))}
guards:
  - {going: [a, b], boxes: [sig$(2*pairs+4)]}
  - {going: [b, a], boxes: [sig1]}
