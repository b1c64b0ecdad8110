// Where each place goes on the schematic, in pixels: by the scenario's hints, or else worked out.
import { clamp } from "../dom.js";

const LEAST_STEP = 104;
const LEAST_HINTED_STEP = 66;
const LEAST_ROW = 70;
const MOST_ROW = 130;

/**
 * Returns {at: Map of place to [x, y], width, height}: the size asked for, unless more is needed.
 * Where the lines are laid in rows, `grain` is the way that they run.
 * `crowd` is the most boxes that stand along any section. `oneRow` keeps a plain line unfolded.
 */
export function position(places, sections, { width, height, first, oneRow, crowd }) {
  const next = new Map(places.map(({ id }) => [id, []]));
  for (const { from, to } of sections) {
    next.get(from).push(to);
    next.get(to).push(from);
  }
  const pad = [width < 500 ? 44 : 72, oneRow ? 38 : 52];
  const room = [width - 2 * pad[0], height - 2 * pad[1]];
  const step = Math.max(LEAST_STEP, 22 * crowd + 60);
  const hints = places
    .filter((place) => place.position && !oneRow)
    .map(({ id, position: [x, y] }) => [id, [x, -y]]);
  const distinct = new Set(hints.map(([, point]) => String(point))).size === places.length;
  let [at, rings] = distinct ? [new Map(hints)] : branches(next, first);
  const free = distinct || (rings && places.length <= 300);
  if (free && !distinct) relax(at, next);
  let grain = free ? null : [1, 0];
  if (!free && !oneRow && extent(at)[1] === 0) at = folded(at, room, step);
  else if (!oneRow && room[1] > room[0] && extent(at)[0] > extent(at)[1] && (free || width < 500)) {
    at = new Map([...at].map(([id, [x, y]]) => [id, [-y, x]]));
    grain &&= [0, 1];
  }

  const spans = extent(at);
  let scales = spans.map((span, axis) => (span ? room[axis] / span : Infinity));
  if (free) {
    scales = scales.map((scale, axis) => Math.min(scale, 1.5 * scales[1 - axis]));
    const lengths = sections.map(({ from, to }) =>
      Math.hypot(...scales.map((scale, axis) => scale * (at.get(from)[axis] - at.get(to)[axis]))),
    );
    const growth = Math.max(
      1,
      LEAST_HINTED_STEP / lengths.sort((a, b) => a - b)[lengths.length >> 1],
    );
    // A phone would sooner scroll down than across.
    const narrow = width < 500 && growth < 1.6;
    scales = narrow ? [scales[0], scales[1] * growth ** 2] : scales.map((scale) => scale * growth);
  } else {
    scales = [
      Math.max(scales[0], oneRow ? step / 2 : step * 0.85),
      clamp(scales[1], oneRow ? 30 : LEAST_ROW, MOST_ROW),
    ];
  }
  const used = spans.map((span, axis) => (span ? span * scales[axis] : 0));
  const size = [width, height].map((given, axis) =>
    Math.max(given, Math.floor(used[axis] + 2 * pad[axis])),
  );
  const least = [0, 1].map((axis) => Math.min(...[...at.values()].map((point) => point[axis])));
  const scaled = (value, axis) =>
    (size[axis] - used[axis]) / 2 + (spans[axis] ? (value - least[axis]) * scales[axis] : 0);
  return {
    at: new Map([...at].map(([id, point]) => [id, point.map(scaled)])),
    width: size[0],
    height: size[1],
    grain,
  };
}

function extent(at) {
  return [0, 1].map((axis) => {
    const values = [...at.values()].map((point) => point[axis]);
    return Math.max(...values) - Math.min(...values);
  });
}

/** Breadth first from a place: each place reached, with the one before it and its distance. */
function explore(next, start) {
  const found = new Map([[start, { depth: 0 }]]);
  for (const [id, { depth }] of found) {
    for (const other of next.get(id))
      if (!found.has(other)) found.set(other, { parent: id, depth: depth + 1 });
  }
  return found;
}

/** The longest line runs straight across. Each branch takes the nearest row with room for it. */
function branches(next, first) {
  const at = new Map();
  let rings = false;
  for (const start of [first, ...next.keys()].filter((id) => next.has(id))) {
    if (at.has(start)) continue;
    const farthest = (from) => [...explore(next, from).keys()].at(-1);
    const tree = explore(
      next,
      next.get(start).length === 1 && start === first ? start : farthest(farthest(start)),
    );
    rings ||= [...tree.keys()].reduce((sum, id) => sum + next.get(id).length, 0) / 2 >= tree.size;
    const children = new Map([...tree.keys()].map((id) => [id, []]));
    for (const [id, node] of [...tree].reverse()) {
      children.get(id).sort((a, b) => tree.get(b).reach - tree.get(a).reach);
      node.reach = tree.get(children.get(id)[0])?.reach ?? node.depth;
      children.get(node.parent)?.push(id);
    }
    const rows = new Map();
    const edges = { 1: [], [-1]: [] };
    // Branches are laid from the right, so that each passes outside those that leave after it.
    const lay = (head, side, parentRow) => {
      const line = [head];
      while (children.get(line.at(-1)).length) line.push(children.get(line.at(-1))[0]);
      const columns = [tree.get(head).depth - 1, ...line.map((id) => tree.get(id).depth)];
      const outside = (way) =>
        1 + Math.max(way * parentRow, ...columns.slice(1).map((column) => edges[way][column] ?? 0));
      const way = side ?? (outside(1) <= outside(-1) ? 1 : -1);
      const row = way ? way * outside(way) : 0;
      for (const id of line) rows.set(id, row);
      for (const column of way ? columns.slice(1) : []) edges[way][column] = way * row;
      for (const id of line.reverse())
        for (const child of children.get(id).slice(1)) lay(child, way || undefined, row);
    };
    lay(tree.keys().next().value, 0, 0);
    const below = at.size
      ? Math.max(...[...at.values()].map(([, y]) => y)) + 1 - Math.min(...rows.values())
      : 0;
    for (const [id, { depth }] of tree) at.set(id, [depth, below + rows.get(id)]);
  }
  return [at, rings];
}

/** A plain line that is too long for the pane goes to and fro. */
function folded(at, [width], step) {
  const rows = Math.ceil(at.size / Math.max(2, Math.floor(width / step) + 1));
  const across = Math.ceil(at.size / rows);
  return new Map(
    [...at].map(([id, [n]]) => {
      const row = Math.floor(n / across);
      return [id, [row % 2 ? across - 1 - (n % across) : n % across, row]];
    }),
  );
}

/** Stress majorisation: places end up about as far apart as the sections between them are many. */
function relax(at, next) {
  const ids = [...at.keys()];
  const apart = ids.map((id) => {
    const found = explore(next, id);
    return ids.map((other) => found.get(other)?.depth ?? Math.sqrt(ids.length) + 2);
  });
  const points = ids.map((id, n) => [at.get(id)[0], at.get(id)[1] + Math.sin(n) / 10]);
  for (let round = 0; round < 150; round++) {
    points.forEach((point, n) => {
      let [x, y, total] = [0, 0, 0];
      points.forEach((other, m) => {
        if (m === n) return;
        const [dx, dy, weight] = [point[0] - other[0], point[1] - other[1], apart[n][m] ** -2];
        const stretch = apart[n][m] / (Math.hypot(dx, dy) || 1);
        x += weight * (other[0] + dx * stretch);
        y += weight * (other[1] + dy * stretch);
        total += weight;
      });
      points[n] = [x / total, y / total];
    });
  }
  ids.forEach((id, n) => at.set(id, points[n]));
}
