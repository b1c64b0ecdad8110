# Each departure signal also needs the control lever at the other end, which is interlocked with
# the departure lever there. That closes the unguarded period, at the price of two more pairs of
# wires. Each pair has its own supply and no earth, so one ground stops nothing.
format: 1
name: apb-control-levers
title: Absolute Permissive Block with control levers
include: apb-normally-stop
designs:
  from_a:
    like: departure
    parts:
      - {id: lever, kind: lever, positions: [normal, reverse], needs: {reverse: {control: [normal]}}}
      - {id: control, kind: lever, positions: [normal, reverse], needs: {reverse: {lever: [normal], G: [down]}}}
      - {id: control_supply, kind: battery, between: [CB, CN], mains: 600 V}
      - {id: control_given, kind: contact, between: [CB, to_b], of: control, when: [reverse]}
      - {id: control_return, kind: contact, between: [CN, to_b_n], of: control, when: [reverse]}
      - {id: CR, kind: relay, between: [to_a, to_a_n]}
      - {id: LSR_mechanism, kind: contact, between: [B, n_l3], of: LSR, when: [up]}
      - {id: CR_mechanism, kind: contact, between: [n_l3, n_l2], of: CR, when: [up]}
  from_b:
    like: from_a
    parts:
      - {id: control_given, kind: contact, between: [CB, to_a], of: control, when: [reverse]}
      - {id: control_return, kind: contact, between: [CN, to_a_n], of: control, when: [reverse]}
      - {id: CR, kind: relay, between: [to_b, to_b_n]}

boxes:
  - {id: sig1, design: from_a, at: a, faces: b, name: Departure 1}
  - {for: [1, $pairs], id: sig$(2*n+1), design: automatic, at: a, towards: b, share: $(n/(pairs+1)), faces: b, name: Signal $(2*n+1)}
  - {for: [1, $pairs], id: sig$(2*n+2), design: automatic, at: a, towards: b, share: $(n/(pairs+1)), faces: a, name: Signal $(2*n+2)}
  - {id: sig$(2*pairs+4), design: from_b, at: b, faces: a, name: Departure $(2*pairs+4)}
  - {id: a_panel, design: panel, at: a, name: Block light}
  - {id: b_panel, design: panel, at: b, name: Block light}

cables:
  - for: [0, $pairs]
    from: sig$(2*n+1)
    to: sig$(2*n+4)
    wires: {down$(n+1)p: [line_p, out_p], down$(n+1)n: [line_n, through_n],
            up$(n+1)p: [out_p, line_p], up$(n+1)n: [through_n, line_n],
            control$(2*n+1)a: [to_b, to_b], control$(2*n+1)b: [to_a, to_a],
            control$(2*n+1)c: [to_b_n, to_b_n], control$(2*n+1)d: [to_a_n, to_a_n]}
  - for: [1, $pairs]
    from: sig$(2*n+2)
    to: sig$(2*n+1)
    wires: {pair$(n)a: [through_p, feed_p], pair$(n)b: [through_n, feed_n],
            pair$(n)c: [feed_p, through_p], pair$(n)d: [feed_n, through_n],
            pair$(n)e: [release, released], pair$(n)f: [released, release],
            control$(2*n)a: [to_b, to_b], control$(2*n)b: [to_a, to_a],
            control$(2*n)c: [to_b_n, to_b_n], control$(2*n)d: [to_a_n, to_a_n]}
  - {from: sig1, to: a_panel, wires: {a_block: [n_l1, n_light]}}
  - {from: sig$(2*pairs+4), to: b_panel, wires: {b_block: [n_l1, n_light]}}

methods:
  departure:
    routines:
      - on: waiting
        provided: {GR: [up], control: [normal]}
        steps:
          - {move: [lever, normal]}
          - {say: control_wanted}
          - {until: {CR: [up]}}
          - {move: [lever, reverse]}
          - {until: {G: [up]}, within: 3 s}
        otherwise: [{move: [lever, normal]}, {say: control_free}]
      - {on: passed, steps: [{move: [lever, normal]}, {say: control_free}]}
      - {on: hearing, code: control_wanted, steps: [{move: [control, reverse]}]}
      - {on: hearing, code: control_free, steps: [{move: [control, normal]}]}
