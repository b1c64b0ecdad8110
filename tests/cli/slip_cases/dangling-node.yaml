# In its netlist, node rr is a slip for r, and touches one part only.
duration: 10 min
network:
  signalling: dangling-node-netlist.yaml
  sections: [{id: s1, from: x, to: y, length: 600 m}]
trams:
  - {id: 1, route: [x, y]}
  - {id: 2, route: [y, x], depart: 30 s}
