// A box's netlist as strands: runs of parts in series, each hanging from one junction to another.

/**
 * `leads` are the line wires that end in the box: [{node, side}], with side -1 left or 1 right.
 * Returns the nodes, the strands (which never form a cycle downwards), and the parts with no wires.
 */
export function strandsOf(design, leads) {
  const nodes = [];
  const named = new Map();
  const add = (more) => nodes[nodes.push({ edges: [], leads: [], ...more }) - 1];
  const nodeFor = (name) => {
    // Each earth has a symbol to itself, as on any drawing.
    if (name === "earth") return add({ earth: true, pull: 1 });
    if (!named.has(name)) named.set(name, add({ name, trolley: name === "trolley", pull: 0 }));
    return named.get(name);
  };
  const join = (part, ...ends) => {
    const edge = { part, ends };
    for (const end of ends) end.edges.push(edge);
  };

  const wired = (part) => part.between && part.between[0] !== part.between[1];
  for (const part of design.parts.filter(wired)) {
    const [first, second] = part.between.map(nodeFor);
    join(part, first, second);
    if (part.kind !== "battery") continue;
    first.pole = second.pole = true;
    first.pull -= 1;
    second.pull += 1;
  }
  leads.forEach(({ node: name, side }, index) => {
    let node = nodeFor(name);
    if (node.trolley || node.earth) {
      const supply = node;
      node = add({ pull: 0 });
      join(null, supply, node);
    }
    node.leads.push({ index, side });
  });
  for (const node of nodes) {
    if (node.trolley || node.earth) node.pull = node.trolley ? -1000 : 1000;
    node.junction =
      node.pull !== 0 || node.pole || node.leads.length > 0 || node.edges.length !== 2;
  }

  const strands = trace(nodes);
  const junctions = nodes.filter((node) => node.junction);
  orient(strands);
  for (const strand of strands) {
    [strand.top, strand.bottom] = strand.ends.map((end) => junctions.indexOf(end));
  }
  return { nodes: junctions, strands, loose: design.parts.filter((part) => !wired(part)) };
}

/** An item's `sign` is 1 if its part's first node is towards the strand's first end. */
function trace(nodes) {
  const strands = [];
  const used = new Set();
  const follow = (start, first) => {
    const items = [];
    let [node, edge] = [start, first];
    for (;;) {
      const next = edge.ends[0] === node ? edge.ends[1] : edge.ends[0];
      if (next === start) {
        node.junction = true; // a ring is drawn as two strands side by side
        break;
      }
      used.add(edge);
      items.push({ part: edge.part, sign: edge.ends[0] === node ? 1 : -1 });
      node = next;
      if (node.junction) break;
      edge = node.edges.find((each) => each !== edge);
    }
    strands.push({ ends: [start, node], items });
  };
  for (const node of [...nodes.filter((each) => each.junction), ...nodes]) {
    for (const edge of node.edges) {
      if (used.has(edge)) continue;
      node.junction = true;
      follow(node, edge);
    }
  }
  return strands;
}

/** Supplies go at the top and returns at the bottom. Between them, the netlist's own order holds. */
function orient(strands) {
  const below = new Map();
  const reaches = (from, to, seen = new Set()) =>
    from === to ||
    (!seen.has(from) && (below.get(from) ?? []).some((next) => reaches(next, to, seen.add(from))));
  const slope = ({ ends }) => ends[1].pull - ends[0].pull;
  const turn = (strand) => {
    strand.ends.reverse();
    for (const item of strand.items.reverse()) item.sign *= -1;
  };
  for (const strand of strands.toSorted((a, b) => Math.abs(slope(b)) - Math.abs(slope(a)))) {
    if ((slope(strand) || strand.items.reduce((sum, { sign }) => sum + sign, 0)) < 0) turn(strand);
    if (reaches(strand.ends[1], strand.ends[0])) turn(strand);
    below.set(strand.ends[0], [...(below.get(strand.ends[0]) ?? []), strand.ends[1]]);
  }
}
