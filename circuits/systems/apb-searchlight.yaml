# The suburban form: a train stop that is driven down and proved before its signal clears, an
# overlap of one whole block beyond each automatic, and a track stick relay. The lamp `train_stop`
# stands for the raised trip arm.
format: 1
name: apb-searchlight
title: Absolute Permissive Block, searchlights with train stops
include: apb-normally-stop
trips: [train_stop]

values:
  overlap: 100 km  # at most: it always ends at the next signal
  train_stop: 1 s

designs:
  automatic:
    like: automatic
    parts:
      # The partner is released only while this signal is proved at Stop.
      - {id: SR_release, kind: contact, between: [n_r, n_r2], of: SR, when: [down]}
      - {id: NGP_release, kind: contact, between: [n_r2, release], of: NGP, when: [up]}
      # The release drives the trip arm V down. The signal waits for it, and for NGP to drop.
      - {id: GR_mechanism, kind: contact, between: [n_proven, n_v], of: GR, when: [up]}
      - {id: V, kind: relay, between: [n_v, earth], picks_in: $train_stop, drops_in: 2 s}
      - {id: V_mechanism, kind: contact, between: [n_v, n_v2], of: V, when: [up]}
      - {id: NGP_mechanism, kind: contact, between: [n_v2, n_g], of: NGP, when: [down]}
      - {id: V_arm, kind: contact, between: [B, n_arm], of: V, when: [down]}
      - {id: train_stop, kind: lamp, between: [n_arm, earth]}
      # NGP proves the signal at Stop, PCR down and the arm raised, all together.
      - {id: G_normal, kind: contact, between: [B, n_n1], of: G, when: [down]}
      - {id: PCR_normal, kind: contact, between: [n_n1, n_n2], of: PCR, when: [down]}
      - {id: V_normal, kind: contact, between: [n_n2, n_ngp], of: V, when: [down]}
      - {id: NGP, kind: relay, between: [n_ngp, earth]}
      - {id: G_proved, kind: contact, between: [n_proved, out_p], of: NGP, when: [up]}
      # TSR drops with the overlap, and picks up again only if this signal has gone back to Stop.
      - {id: OTR_feed, kind: resistor, between: [B, OTR_rail], ohms: 100 ohm}
      - {id: OTR, kind: relay, between: [OTR_rail, earth]}
      - {id: overlap, kind: contactor, between: [OTR_rail, earth], label: axles}
      - {id: OTR_stick, kind: contact, between: [B, n_t1], of: OTR, when: [up]}
      - {id: TSR_stick, kind: contact, between: [n_t1, n_tsr], of: TSR, when: [up]}
      - {id: NGP_pick, kind: contact, between: [n_t1, n_tsr], of: NGP, when: [up]}
      - {id: TSR, kind: relay, between: [n_tsr, earth]}
      # Once at Stop the signal waits for TSR, which would stay down if it cleared before the arm rose.
      - {id: TSR_mechanism, kind: contact, between: [released, n_proven], of: TSR, when: [up]}
      - {id: G_mechanism, kind: contact, between: [released, n_proven], of: G, when: [up]}
      - {id: TSR_feed, kind: contact, between: [LB, n_f], of: TSR, when: [up]}
      - {id: GR_feed, kind: contact, between: [n_f, n_feed], of: GR, when: [up]}
      - {id: SR_feed, kind: contact, between: [n_f, n_feed], of: SR, when: [up]}

tracks:
  - {for: [0, $pairs], box: sig$(2*n+1), part: track, going: [a, b], start: $(n/(pairs+1)), end: $((n+1)/(pairs+1))}
  - {for: [0, $pairs], box: sig$(2*n+4), part: track, going: [a, b], start: $(n/(pairs+1)), end: $((n+1)/(pairs+1))}
  - {for: [1, $pairs], box: sig$(2*n+1), part: overlap, going: [a, b], start: $(n/(pairs+1)), end: $((n+1)/(pairs+1)), length: $overlap}
  - {for: [1, $pairs], box: sig$(2*n+2), part: overlap, going: [b, a], start: $(1-n/(pairs+1)), end: $(1-(n-1)/(pairs+1)), length: $overlap}
