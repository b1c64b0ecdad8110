// A whole circuit as geometry: its boxes in a row or a tree, and the line wires between them.
import { shortened, textWidth } from "../dom.js";
import { planBox } from "./box.js";
import { lettered } from "./captions.js";

const MARGIN = 18;
const ABOVE_BOX = 48;
const BETWEEN_BANDS = 16;
const BETWEEN_BOXES = 120;
const STUB = 84;
const PITCH = 11;
const CROSSOVER = 48;
// Two horizontal wires nearer than this would be taken for one.
const NEAR = 8;

/** Returns {width, height, boxes, wires}. A box has its `x` and `y`; a wire runs left to right. */
export function planSheet(layout, circuit) {
  const sites = seat(layout, circuit);
  const wires = [];
  for (const site of sites.filter(({ parent }) => parent)) {
    const forward = site.cable.from === site.parent.id;
    for (const wire of site.cable.wires) {
      const ends = [site.parent, site].map((owner, n) => {
        const atFrom = forward === (n === 0);
        const lead = { wire: wire.id, node: wire.nodes[atFrom ? 0 : 1], side: n ? -1 : 1, atFrom };
        owner.leads.push(lead);
        return { owner, lead };
      });
      const name = shortened(wire.id.slice(circuit.id.length + 1), 24);
      wires.push({ id: wire.id, name, cable: site.cable, ends, depth: site.parent.depth });
    }
  }
  for (const site of sites) {
    const box = layout.boxes[site.id];
    site.plan = planBox(
      box,
      lettered(layout.designs[box.design]),
      site.leads,
      sites.every(({ band }) => band === 0),
    );
  }

  let height = MARGIN - BETWEEN_BANDS;
  for (const band of groups(sites, "band")) {
    for (const { plan } of band) plan.y = height + BETWEEN_BANDS + ABOVE_BOX;
    height = Math.max(...band.map(({ plan }) => plan.y + plan.bottom));
  }
  for (const end of wires.flatMap((wire) => wire.ends)) {
    end.y = end.owner.plan.y + end.owner.plan.terminals.find(({ lead }) => lead === end.lead).at[1];
  }
  let width = MARGIN;
  groups(sites, "depth").forEach((column, depth) => {
    for (const { plan } of column) plan.x = width;
    width += Math.max(...column.map(({ plan }) => plan.width));
    const leaving = wires.filter((wire) => wire.depth === depth);
    width = leaving.length ? route(leaving, width) : width + BETWEEN_BOXES;
  });
  return {
    width: width - BETWEEN_BOXES + MARGIN,
    height: height + MARGIN,
    boxes: sites.map(({ plan }) => plan),
    wires,
  };
}

function groups(sites, key) {
  const found = [];
  for (const site of sites) (found[site[key]] ??= []).push(site);
  return found;
}

/** A box stands one step to the right of its parent; each branch after the first takes a new band. */
function seat(layout, circuit) {
  const cablesOf = (id) => layout.boxes[id].cables.map((name) => layout.cables[name]);
  const chain = circuit.boxes.every((id) => cablesOf(id).length <= 2);
  const sites = new Map();
  let band = -1;
  const visit = (id, depth, parent, cable) => {
    const site = { id, depth, band, parent, cable, leads: [] };
    sites.set(id, site);
    cablesOf(id)
      .filter((each) => each !== cable)
      .forEach((each, n) => {
        if (n) band++;
        visit(each.from === id ? each.to : each.from, depth + 1, site, each);
      });
  };
  for (const id of circuit.boxes) {
    if (sites.has(id) || (chain && cablesOf(id).length > 1)) continue;
    // Boxes that no cable joins stand side by side.
    if (circuit.cables.length || band < 0) band++;
    visit(id, circuit.cables.length ? 0 : sites.size);
  }
  return [...sites.values()];
}

/** Lay the wires across the gap that begins at `left`, and return where it ends. */
function route(wires, left) {
  const [from, to] = [(wire) => wire.ends[0].y, (wire) => wire.ends[1].y];
  const stub = Math.ceil(Math.max(STUB, ...wires.map(({ name }) => textWidth(name, 11, 700) + 30)));
  // A wire must turn off its level before another arrives on it. Where each of several would have
  // to go before the next, they cross over on the slant.
  const waiting = wires.filter((wire) => from(wire) !== to(wire));
  const rank = (wire) => (to(wire) > from(wire) ? -from(wire) : from(wire));
  waiting.sort((a, b) => rank(a) - rank(b));
  const blocks = (one, other) => one !== other && Math.abs(from(one) - to(other)) < NEAR;
  const peel = (free) => {
    const taken = [];
    for (let next; (next = waiting.findIndex(free)) >= 0; ) taken.push(...waiting.splice(next, 1));
    return taken;
  };
  const early = peel((wire) => !waiting.some((other) => blocks(other, wire)));
  let x = left + stub;
  for (const wire of early) wire.turns = [(x += PITCH), x];
  if (waiting.length) {
    const steepest = Math.max(...waiting.map((wire) => Math.abs(to(wire) - from(wire))));
    const across = Math.min(2 * CROSSOVER, Math.max(CROSSOVER, steepest / 5));
    for (const wire of waiting) wire.turns = [x + PITCH, x + PITCH + across];
    x += PITCH + across;
  }
  const right = x + PITCH + stub;
  for (const wire of wires) {
    const { plan } = wire.ends[0].owner;
    const [y0, y1] = [from(wire), to(wire)];
    const turns = wire.turns
      ? [
          [wire.turns[0], y0],
          [wire.turns[1], y1],
        ]
      : [];
    [wire.ends[0].x, wire.ends[1].x] = [plan.x + plan.width, right];
    [wire.ends[0].post, wire.ends[1].post] = [left + stub - 8, right - stub + 8];
    wire.points = [[wire.ends[0].x, y0], ...turns, [right, y1]];
  }
  return right;
}
