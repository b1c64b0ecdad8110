# The Geelong line as modified within months: each automatic is cleared by its partner's GR
# dropping, and each GR proves the opposing signal at Stop. No line wire is added.
format: 1
name: apb-normally-stop
title: Absolute Permissive Block, signals normally at Stop
include: apb-normally-clear
designs:
  automatic:
    like: automatic
    parts:
      # The mechanism needs the partner's GR down, and its SR down too, or it would clear behind a
      # receding train.
      - {id: GR_mechanism, kind: contact, between: [released, n_g], of: GR, when: [up]}
      - {id: GR_release, kind: contact, between: [B, n_r], of: GR, when: [down]}
      - {id: SR_release, kind: contact, between: [n_r, release], of: SR, when: [down]}
      # The signal that faces this one proves it at Stop.
      - {id: SR_through, kind: contact, between: [through_p, n_proved], of: SR, when: [down]}
      - {id: G_proved, kind: contact, between: [n_proved, out_p], of: G, when: [down]}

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
            pair$(n)c: [feed_p, through_p], pair$(n)d: [feed_n, through_n],
            pair$(n)e: [release, released], pair$(n)f: [released, release]}
  - {from: sig1, to: a_panel, wires: {a_block: [n_l1, n_light]}}
  - {from: sig$(2*pairs+4), to: b_panel, wires: {b_block: [n_l1, n_light]}}

# A train that turns back leaves no stick relay up here, so there is nothing to reset.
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
