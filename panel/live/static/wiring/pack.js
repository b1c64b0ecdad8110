// A box may hold several circuits with no wire in common. Each is arranged alone, and then packed.
import { arrange } from "./arrange.js";

const arranged = new Map();

/** Returns a column for each strand, and a level and an order for each junction. */
export function pack({ nodes, strands }) {
  const packed = { columns: [], levels: [], order: [] };
  const blocks = components(nodes, strands).map((members) => block(nodes, strands, members));
  // The trolley wire is at the top, then come the line circuits, and the local ones fill in.
  blocks.sort(
    (a, b) => b.trolley - a.trolley || b.wired - a.wired || (a.wired ? 0 : b.width - a.width),
  );
  const width = Math.max(0, ...blocks.map((each) => each.width));
  const taken = blocks[0]?.trolley ? [{ from: 0, to: width, top: 0, bottom: 0 }] : [];
  for (const each of blocks) {
    const { column, level } = each.trolley
      ? { column: each.right ? width - each.width : 0, level: 0 }
      : roomFor(each, width, taken);
    taken.push(extent(each, column, level, width));
    each.own.forEach((s, n) => (packed.columns[s] = column + each.columns[n]));
    each.members.forEach((node, n) => {
      packed.levels[node] = level + each.levels[n];
      packed.order[node] = each.order[n];
    });
  }
  return packed;
}

function components(nodes, strands) {
  const labels = nodes.map((_, n) => n);
  for (const { top, bottom } of strands) {
    const [kept, merged] = [labels[top], labels[bottom]];
    labels.forEach((label, n) => label === merged && (labels[n] = kept));
  }
  return [...new Set(labels)].map((label) => [...labels.keys()].filter((n) => labels[n] === label));
}

/** Circuits of one shape share an arrangement, so that the boxes along a line look alike. */
function block(nodes, strands, members) {
  const own = [...strands.keys()].filter((s) => members.includes(strands[s].top));
  const shape = {
    nodes: members
      .map((n) => nodes[n])
      .map(({ trolley = false, earth, leads }) => ({
        trolley,
        earth,
        sides: [-1, 1].map((side) => leads.some((lead) => lead.side === side)),
      })),
    strands: own
      .map((s) => strands[s])
      .map(({ top, bottom, items }) => ({
        top: members.indexOf(top),
        bottom: members.indexOf(bottom),
        length: items.length,
      })),
  };
  const key = JSON.stringify(shape);
  if (!arranged.has(key)) arranged.set(key, arrange(shape));
  const found = arranged.get(key);
  const [left, right] = [0, 1].map((side) => shape.nodes.some(({ sides }) => sides[side]));
  return {
    ...found,
    members,
    own,
    left,
    right,
    wired: left || right,
    trolley: shape.nodes.some((node) => node.trolley),
    width: Math.max(0, ...found.columns) + 1,
    depth: Math.max(...found.levels),
  };
}

/** What a block takes up, with the way out for its leads. */
const extent = ({ left, right, width, depth }, column, level, whole) => ({
  from: left ? 0 : column,
  to: right ? whole : column + width,
  top: level,
  bottom: level + depth,
});

function roomFor(block, width, taken) {
  const columns = Array.from({ length: width - block.width + 1 }, (_, n) => n);
  if (block.right && !block.left) columns.reverse();
  for (let level = 0; ; level++) {
    const column = columns.find((each) => {
      const { from, to, top, bottom } = extent(block, each, level, width);
      return taken.every(
        (other) => other.to <= from || to <= other.from || other.bottom < top || bottom < other.top,
      );
    });
    if (column !== undefined) return { column, level };
  }
}
