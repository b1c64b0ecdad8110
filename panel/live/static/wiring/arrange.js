// Gives each strand a column and each junction a level, by simulated annealing.
// The search is seeded, so a netlist is always drawn the same way.

const COST = {
  clash: 40,
  crossing: 5,
  passing: 0.7,
  column: 3,
  level: 2.2,
  slack: 0.45,
  bar: 0.45,
  lead: 0.15,
};
const TRIES_FOR_EACH_STRAND = 600;
const MOST_TRIES = 14000;
const SEARCHES = 3;

function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/**
 * Nodes are {trolley, earth, sides: [whether leads go left, right]}, and strands {top, bottom, length}.
 * Returns {columns, levels, order}. Junctions on one level are stacked from the top by `order`.
 */
export function arrange({ nodes, strands }) {
  const problem = new Problem(nodes, strands);
  const first = { columns: strands.map((_, n) => n), levels: nodes.map(() => problem.highest) };
  nodes.forEach((node, n) => node.trolley && (first.levels[n] = 0));
  nodes.forEach((_, n) => problem.push(first.levels, n, 1));
  let best = { ...first, ...problem.judge(first) };
  const tries = Math.min(MOST_TRIES, TRIES_FOR_EACH_STRAND * strands.length);
  const random = seeded(1937);
  for (let search = 0; search < SEARCHES; search++) {
    let current = best;
    for (let n = 0; n < tries; n++) {
      const next = problem.vary(current, random);
      if (!next) continue;
      Object.assign(next, problem.judge(next));
      const heat = 4 * 0.03 ** (n / tries);
      if (random() >= Math.exp((current.cost - next.cost) / heat)) continue;
      current = next;
      if (!next.clashes && next.cost < best.cost) best = next;
    }
  }
  return { columns: best.columns, levels: best.levels, order: problem.order };
}

class Problem {
  constructor(nodes, strands) {
    this.nodes = nodes;
    this.strands = strands;
    this.down = nodes.map((_, n) => this.strands.filter(({ top }) => top === n));
    this.up = nodes.map((_, n) => this.strands.filter(({ bottom }) => bottom === n));
    this.order = nodes.map((_, n) => this.down[n].length - this.up[n].length + n / 1000);
    // The trolley wire has the top level to itself.
    this.highest = nodes.some((node) => node.trolley) ? 1 : 0;
    this.low = new Int32Array(nodes.length);
    this.high = new Int32Array(nodes.length);
  }

  /** Make room beyond a junction that has moved down (1) or up (-1). */
  push(levels, node, way) {
    for (const { top, bottom, length } of (way > 0 ? this.down : this.up)[node]) {
      if (levels[bottom] - levels[top] >= length) continue;
      const other = way > 0 ? bottom : top;
      levels[other] = levels[node] + way * length;
      this.push(levels, other, way);
    }
  }

  vary({ columns, levels }, random) {
    const pick = (count) => Math.floor(random() * count);
    const kind = random();
    if (kind < 0.3) {
      const [node, way] = [pick(levels.length), random() < 0.5 ? 1 : -1];
      const moved = levels.slice();
      moved[node] += way * (1 + pick(2) * pick(4));
      this.push(moved, node, way);
      for (const { top, bottom, length } of this.strands) {
        if (this.nodes[bottom].earth) moved[bottom] = moved[top] + length;
      }
      const least = this.highest ? 0 : Math.min(...moved);
      moved.forEach((level, n) => (moved[n] = level - least));
      const fits = this.nodes.every((each, n) =>
        each.trolley ? moved[n] === 0 : moved[n] >= this.highest,
      );
      return fits ? { columns, levels: moved } : null;
    }
    // Columns are doubled, so that an odd number opens a new one between two others.
    const moved = columns.map((column) => 2 * column + 1);
    const [one, other] = [pick(moved.length), pick(moved.length)];
    const [from, to] = [moved[one], moved[other]];
    const beside = to + (random() < 0.5 ? 1 : -1);
    if (kind < 0.55) moved[one] = to;
    else if (kind < 0.65) moved[one] = beside;
    else if (kind < 0.78) [moved[one], moved[other]] = [to, from];
    else if (kind < 0.9) moved.forEach((column, n) => column === from && (moved[n] = beside));
    else {
      const [least, most] = [Math.min(from, to), Math.max(from, to)];
      moved.forEach(
        (column, n) => column >= least && column <= most && (moved[n] = from + to - column),
      );
    }
    return { columns: closedUp(moved), levels };
  }

  judge({ columns, levels }) {
    const { strands, nodes, order, low, high } = this;
    const width = Math.max(0, ...columns) + 1;
    let cost = COST.column * width + COST.level * Math.max(0, ...levels);
    let clashes = 0;
    low.fill(width);
    high.fill(-1);
    for (let s = 0; s < strands.length; s++) {
      const { top, bottom, length } = strands[s];
      const column = columns[s];
      cost += COST.slack * (levels[bottom] - levels[top] - length);
      low[top] = Math.min(low[top], column);
      high[top] = Math.max(high[top], column);
      low[bottom] = Math.min(low[bottom], column);
      high[bottom] = Math.max(high[bottom], column);
      for (let o = 0; o < s; o++) {
        if (columns[o] !== column) continue;
        const other = strands[o];
        const apart = levels[other.top] > levels[bottom] || levels[other.bottom] < levels[top];
        if (!apart && other.top !== bottom && other.bottom !== top) clashes++;
      }
    }
    for (let n = 0; n < nodes.length; n++) {
      if (nodes[n].trolley) continue;
      const [left, right] = nodes[n].sides;
      const [from, to] = [left ? -1 : low[n], right ? width : high[n]];
      if (to <= from) continue;
      const bar = Math.max(0, high[n] - low[n]);
      cost += COST.bar * bar + COST.lead * (to - from - bar);
      const level = levels[n];
      for (let s = 0; s < strands.length; s++) {
        if (columns[s] <= from || columns[s] >= to) continue;
        const { top, bottom } = strands[s];
        if (top === n || bottom === n || level < levels[top] || level > levels[bottom]) continue;
        const above = level === levels[top] && order[n] < order[top];
        const beneath = level === levels[bottom] && order[n] > order[bottom];
        cost += above || beneath ? COST.passing : COST.crossing;
      }
    }
    return { cost: cost + COST.clash * clashes, clashes };
  }
}

function closedUp(columns) {
  const numbers = new Int32Array(2 * columns.length + 2);
  for (const column of columns) numbers[column] = 1;
  for (let n = 1; n < numbers.length; n++) numbers[n] += numbers[n - 1];
  return columns.map((column) => numbers[column] - 1);
}
