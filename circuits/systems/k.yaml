# The bulletin's Type K is the K-2 with a red lamp alone for its stop aspect.
format: 1
name: k
title: U.S. Electric Signal Type K
include: k2

designs:
  end:
    like: end
    without: [red_disc]
    parts:
      - {id: resistance, label: resistance 14, kind: resistor, between: [n1, n3], ohms: $signal_resistance}
