// One box as geometry: where each part stands, and every run of wire between them.
import { shortened, textWidth } from "../dom.js";
import { captionWidth } from "./captions.js";
import { pack } from "./pack.js";
import { strandsOf } from "./strands.js";

/** From a part's centre to either of its pins. */
export const PIN = 14;
export const CAPTION_X = 18;
const ROW = 44;
// A box with few levels is given more air.
const TALL_ROW = 64;
const FEW_LEVELS = 6;
const BETWEEN_CIRCUITS = 26;
const TRACK = 16;
const BEFORE_PART = 34;
const BEFORE_WIRE = 12;
const EDGE = 10;

/** A box whose wires all leave to the left is the mirror of one whose wires leave to the right. */
function arrangementOf(design, leads) {
  const mirrored = leads.length > 0 && leads.every(({ side }) => side < 0);
  const found = pack(
    strandsOf(design, mirrored ? leads.map((lead) => ({ ...lead, side: 1 })) : leads),
  );
  const last = Math.max(...found.columns);
  return mirrored ? { ...found, columns: found.columns.map((column) => last - column) } : found;
}

/**
 * `wires` are [{wire, node, side}]. The origin is the left end of the box's top level.
 * A run carries the current of a `strand` or a `lead`, or else the sum of the taps `behind` it.
 */
export function planBox(box, design, wires, airy) {
  const leads = wires.toSorted((a, b) => (a.node < b.node ? -1 : Number(a.node > b.node)));
  const { nodes, strands, loose } = strandsOf(design, leads);
  const { columns, levels, order } = arrangementOf(design, leads);
  const title = shortened(box.name, 40).toUpperCase();

  let [xs, width] = space(strands, columns, levels);
  const shelved = loose.map((part) => BEFORE_PART + CAPTION_X + 8 + captionWidth(part));
  width = Math.ceil(
    Math.max(
      width + EDGE + 4,
      textWidth(title, 13, 700) * 1.12,
      150,
      ...shelved.map((each) => each + 20),
    ),
  );

  strands.forEach((strand, s) => (strand.x = xs[columns[s]]));
  nodes.forEach((node, n) => {
    const taps = strands.filter(({ top, bottom }) => top === n || bottom === n);
    node.taps = taps.map((strand) => ({ x: strand.x, strand, into: strand.bottom === n ? 1 : -1 }));
    for (const { index, side } of node.leads) {
      node.taps.push({ x: side < 0 ? EDGE : width - EDGE, lead: leads[index], into: -1 });
    }
    node.taps.sort((a, b) => a.x - b.x);
  });
  const rows = stack(
    nodes,
    strands,
    levels,
    order,
    airy && Math.max(...levels) <= FEW_LEVELS ? TALL_ROW : ROW,
  );

  const plan = {
    box,
    title,
    width,
    nodes,
    strands,
    parts: [],
    runs: [],
    dots: [],
    earths: [],
    terminals: [],
  };
  plan.trolley = nodes.some((node) => node.trolley);
  for (const strand of strands) hang(plan, strand, nodes, rows.slice(levels[strand.top]));
  for (const node of nodes) connect(plan, node);

  let [x, y] = [EDGE, Math.max(0, ...nodes.map((node) => node.y + (node.depth - 1) * TRACK)) + 18];
  plan.bottom = y;
  loose.forEach((part, n) => {
    if (x + shelved[n] > width) [x, y] = [EDGE, y + ROW];
    plan.parts.push({ part, sign: 1, x: x + BEFORE_PART, y: y + ROW / 2 - 6, loose: true });
    x += shelved[n];
    plan.bottom = y + ROW;
  });
  return plan;
}

/** Set each column as far left as the lettering beside it allows. Returns their places, and the width. */
function space(strands, columns, levels) {
  const xs = [];
  const reached = [];
  for (let column = 0; column <= Math.max(-1, ...columns); column++) {
    const cells = strands.flatMap(({ top, bottom, items }, s) => {
      const rows = columns[s] === column ? levels[bottom] - levels[top] : 0;
      return Array.from({ length: rows }, (_, n) => ({
        row: levels[top] + n,
        part: items[n]?.part,
      }));
    });
    const needs = cells.map(
      ({ row, part }) => (reached[row] ?? EDGE) + (part ? BEFORE_PART : BEFORE_WIRE),
    );
    xs.push(Math.max((xs.at(-1) ?? EDGE) + 2 * BEFORE_WIRE, ...needs));
    for (const { row, part } of cells)
      reached[row] = xs[column] + (part ? CAPTION_X + captionWidth(part) : 0);
  }
  return [xs, Math.max(0, ...reached.filter(Boolean), ...xs.map((x) => x + BEFORE_WIRE))];
}

/** Give each junction its height, parting those that overlap. Returns the middle of each row. */
function stack(nodes, strands, levels, order, row) {
  const rows = [];
  let y = 0;
  for (let level = 0; level <= Math.max(...levels); level++) {
    const here = nodes.map((_, n) => n).filter((n) => levels[n] === level);
    const placed = [];
    let lowest = y;
    for (const node of here.sort((a, b) => order[a] - order[b]).map((n) => nodes[n])) {
      const overlaps = (other) =>
        other.taps[0].x <= node.taps.at(-1).x && node.taps[0].x <= other.taps.at(-1).x;
      node.y = Math.max(
        y,
        ...placed.filter(overlaps).map((other) => other.y + other.depth * TRACK),
      );
      node.depth = Math.max(
        1,
        ...[-1, 1].map((side) => node.leads.filter((lead) => lead.side === side).length),
      );
      lowest = Math.max(lowest, node.y + (node.depth - 1) * TRACK);
      placed.push(node);
    }
    if (placed.some((node) => node.trolley)) lowest += 12;
    rows.push(lowest + row / 2);
    const used = strands.some(({ top, bottom }) => levels[top] <= level && level < levels[bottom]);
    y = lowest + (used ? row : BETWEEN_CIRCUITS);
  }
  return rows;
}

function hang(plan, strand, nodes, rows) {
  const { x } = strand;
  let y = nodes[strand.top].y;
  strand.items.forEach(({ part, sign }, n) => {
    if (!part) return;
    plan.parts.push({ part, sign, x, y: rows[n], strand });
    plan.runs.push({
      strand,
      points: [
        [x, y],
        [x, rows[n] - PIN],
      ],
    });
    y = rows[n] + PIN;
  });
  plan.runs.push({
    strand,
    points: [
      [x, y],
      [x, nodes[strand.bottom].y],
    ],
  });
}

function connect(plan, node) {
  const { taps, y } = node;
  if (node.earth) plan.earths.push([taps[0].x, y]);
  const xs = [...new Set(taps.map(({ x }) => x))];
  xs.forEach((x, n) => {
    const here = taps.filter((tap) => tap.x === x);
    const ways = Math.min(2, here.length) + (n > 0) + (n < xs.length - 1);
    if (ways > 2 || node.trolley) plan.dots.push([x, y]);
    if (n > 0 && !node.trolley) {
      const [behind, beyond] = [taps.filter((tap) => tap.x < x), taps.filter((tap) => tap.x >= x)];
      plan.runs.push({
        behind,
        beyond,
        points: [
          [xs[n - 1], y],
          [x, y],
        ],
      });
    }
    here
      .filter((tap) => tap.lead)
      .forEach(({ lead }, k, all) => {
        const end = [lead.side < 0 ? 0 : plan.width, y + k * TRACK];
        plan.runs.push({ lead, points: k ? [[x, y], [x, end[1]], end] : [[x, y], end] });
        plan.terminals.push({ lead, at: end });
        if (k > 0 && k < all.length - 1) plan.dots.push([x, end[1]]);
      });
  });
}
