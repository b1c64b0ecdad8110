// The permanent way as lines on the page, given where the places are.
import { clamp } from "../dom.js";

export const ROAD = 7.5;
const DOUBLE = 3;
const SAMPLES = 16;
// The least that a loop of many roads may spread to each side, however crowded the page.
const LEAST_SPREAD = 20;

const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
const along = (point, way, distance) => [
  point[0] + way[0] * distance,
  point[1] + way[1] * distance,
];
const unit = ([x, y]) =>
  Math.hypot(x, y) > 1e-6 ? [x / Math.hypot(x, y), y / Math.hypot(x, y)] : [1, 0];

/** A line on the page. `offset(share, lane)` is how far to its left a road lies. */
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

  /** The road in a lane: 1 is the nearest on the left, and -1 the nearest on the right. */
  road(lane) {
    const shares = Array.from({ length: SAMPLES + 1 }, (_, n) => n / SAMPLES);
    return shares.map((share) => this.at(share, this.offset(share, lane))).map(({ x, y }) => [x, y]);
  }
}

/** Odd roads lie to the left of a loop's line and even ones to the right, each outside the last. */
export function laneOf(number, roads) {
  if (roads === 1) return 0;
  return number % 2 ? number : 1 - number;
}

/** How far a loop may spread to each side before it meets the edge of the sheet or another place. */
function roomBeside(centre, axis, half, { at, width, height }) {
  const across = [Math.abs(axis[1]), Math.abs(axis[0])];
  let room = Math.min(
    ...[width, height].map((size, n) => (Math.min(centre[n], size - centre[n]) - 28) / across[n]),
  );
  for (const other of at.values()) {
    const [dx, dy] = minus(other, centre);
    if (other !== centre && Math.abs(dx * axis[0] + dy * axis[1]) < 2 * half + 30)
      room = Math.min(room, Math.abs(dx * axis[1] - dy * axis[0]) / 2 - 14);
  }
  return room > LEAST_SPREAD ? room : LEAST_SPREAD;
}

/**
 * Lines by place and by section. A loop's runs from its end 0, and a section's from its `from`.
 * A loop's has a `squeeze`, below 1 if its roads had to be drawn closer than usual.
 */
export function survey(places, sections, sheet) {
  const { at, grain } = sheet;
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
    if (half) {
      const outermost = ROAD * Math.abs(laneOf(place.roads, place.roads));
      const squeeze =
        place.roads > 2 ? Math.min(1, roomBeside(centre, axis, half, sheet) / outermost) : 1;
      const offset = (share, lane) =>
        Math.sign(lane) *
        Math.max(
          open[Math.round(share)],
          Math.abs(lane) * ROAD * squeeze * Math.min(1, 4 * share, 4 * (1 - share)),
        );
      const line = new Line([along(centre, axis, -half), along(centre, axis, half)], offset);
      loops.set(place.id, Object.assign(line, { squeeze }));
    }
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
    lines.set(id, new Line(points, (_, lane) => (double ? lane * DOUBLE : 0)));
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
