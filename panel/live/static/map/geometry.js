// The permanent way as lines on the page, given where the places are.
import { clamp } from "../dom.js";

export const ROAD = 7.5;
const DOUBLE = 3;
const SAMPLES = 16;

const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
const along = (point, way, distance) => [
  point[0] + way[0] * distance,
  point[1] + way[1] * distance,
];
const unit = ([x, y]) =>
  Math.hypot(x, y) > 1e-6 ? [x / Math.hypot(x, y), y / Math.hypot(x, y)] : [1, 0];

/** A line on the page. `offset(share)` is how far to one side of it a road lies. */
class Line {
  constructor(points, offset) {
    this.points = points;
    this.offset = offset;
    this.marks = [0];
    points
      .slice(1)
      .forEach((point, n) =>
        this.marks.push(this.marks[n] + Math.hypot(...minus(point, points[n]))),
      );
    this.length = this.marks.at(-1);
  }

  /** The point and direction a `share` of the way along, and `left` pixels to the left. */
  at(share, left = 0) {
    const distance = clamp(share, 0, 1) * this.length;
    const n = clamp(
      this.marks.findLastIndex((mark) => mark <= distance),
      0,
      this.points.length - 2,
    );
    const way = unit(minus(this.points[n + 1], this.points[n]));
    const [x, y] = along(
      along(this.points[n], way, distance - this.marks[n]),
      [way[1], -way[0]],
      left,
    );
    return { x, y, way };
  }

  /** The road on the left (1) or the right (-1). */
  road(side) {
    const shares = Array.from({ length: SAMPLES + 1 }, (_, n) => n / SAMPLES);
    return shares
      .map((share) => this.at(share, side * this.offset(share)))
      .map(({ x, y }) => [x, y]);
  }
}

/** Lines by place and by section. A loop's runs from its end 0, and a section's from its `from`. */
export function survey(places, sections, { at, grain }) {
  const loops = new Map();
  const ends = new Map();
  for (const place of places) {
    const centre = at.get(place.id);
    const joined = sections.filter(({ from, to }) => from === place.id || to === place.id);
    const towards = joined.map(({ from, to }) =>
      minus(at.get(from === place.id ? to : from), centre),
    );
    const sides = joined.map(({ id }) => (place.sides[id] ? 1 : -1));
    const pull = (side) =>
      towards.reduce((sum, way, n) => (sides[n] === side ? along(sum, unit(way), 1) : sum), [0, 0]);
    const mean = (side) => (sides.includes(side) ? unit(pull(side)) : [0, 0]);
    let axis = unit(minus(mean(1), mean(-1)));
    // A loop lies square to the page if any of its lines does, and the rest can bend to it.
    const square = towards
      .map((way, n) => along([0, 0], unit(way), sides[n]))
      .filter(([x, y]) => Math.abs(x * y) < 0.01);
    axis =
      square
        .sort((a, b) => Math.abs(b[0]) - Math.abs(a[0]))
        .find((way) => way[0] * axis[0] + way[1] * axis[1] > 0.5) ?? axis;
    const withGrain = grain ? grain[0] * axis[0] + grain[1] * axis[1] : 0;
    if (Math.abs(withGrain) > 0.1) axis = along([0, 0], grain, Math.sign(withGrain));
    const nearest = Math.min(...towards.map((way) => Math.hypot(...way)));
    const half = place.length ? clamp(nearest * 0.13, Math.min(19, nearest * 0.28), 46) : 0;
    const open = [-1, 1].map((side) =>
      joined.some(({ double }, n) => double && sides[n] === side) ? DOUBLE : 0,
    );
    const offset = (share) =>
      Math.max(open[Math.round(share)], ROAD * Math.min(1, 4 * share, 4 * (1 - share)));
    if (half)
      loops.set(
        place.id,
        new Line([along(centre, axis, -half), along(centre, axis, half)], offset),
      );
    ends.set(place.id, (section) => {
      const side = place.sides[section] ? 1 : -1;
      return {
        point: along(centre, axis, side * half),
        way: half ? along([0, 0], axis, side) : [0, 0],
      };
    });
  }
  const lines = new Map();
  for (const { id, from, to, double } of sections) {
    const [a, b] = [from, to].map((place) => ends.get(place)(id));
    const reach = Math.min(60, Math.hypot(...minus(a.point, b.point)) * 0.38);
    const controls = [a.point, along(a.point, a.way, reach), along(b.point, b.way, reach), b.point];
    const points = Array.from({ length: 2 * SAMPLES + 1 }, (_, n) =>
      bezier(controls, n / (2 * SAMPLES)),
    );
    lines.set(id, new Line(points, () => (double ? DOUBLE : 0)));
  }
  return { loops, lines };
}

function bezier(points, share) {
  if (points.length === 1) return points[0];
  return bezier(
    points.slice(1).map((point, n) => along(points[n], minus(point, points[n]), share)),
    share,
  );
}
