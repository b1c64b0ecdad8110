// The trams on a schematic, each where its last published motion has brought it.
import { pressable, setAttribute, setText, shortened, svg, textWidth } from "../dom.js";
import { doingInWords, offerTram } from "../trams.js";
import { called, capitalised } from "../vehicles.js";
import { laneOf, ROAD } from "./geometry.js";

const BREADTH = 14;
// Among roads that are drawn close, a tram is drawn smaller, down to this.
const LEAST_SIZE = 0.6;

const slid = ({ x, y, way }, by) => ({ x: x + way[0] * by, y: y + way[1] * by, way });

export class Traffic {
  #cars = new Map();
  #sections = new Map();
  element = svg("g");

  constructor(run, { loops, lines }) {
    Object.assign(this, { run, loops, lines });
  }

  /** Have this element marked while a tram is on its section. */
  lights(section, element) {
    this.#sections.set(section, element);
  }

  changed() {
    const onLine = new Set(this.run.tramsOnLine());
    for (const [id, { element }] of this.#cars) {
      if (onLine.has(id)) continue;
      element.remove();
      this.#cars.delete(id);
    }
    for (const id of onLine) {
      if (!this.#cars.has(id)) this.#add(id);
      const status = this.run.latest.get(`tram/${id}/status`);
      const { element, title } = this.#cars.get(id);
      setAttribute(element, "data-doing", status?.doing ?? "running");
      setText(title, `${capitalised(called(this.run.layout, id))}: ${doingInWords(this.run, id)}`);
    }
  }

  #add(id) {
    const name = shortened(id, 10);
    const half = Math.max(9, textWidth(name, 10.5, 700) / 2 + 3);
    const body = svg("path", { class: "body", d: `M${-half}-7H${half - 1}l6 7l-6 7H${-half}z` });
    const [number, title] = [svg("text", { y: 3.7 }, name), svg("title")];
    const { layout } = this.run;
    const act = (event) => offerTram(event, layout, id);
    const element = svg(
      "g",
      { class: "tram", "data-tram": id, ...pressable(capitalised(called(layout, id)), act) },
      title,
      body,
      number,
    );
    this.element.append(element);
    this.#cars.set(id, { element, title, number, half });
  }

  tick(now) {
    const { layout } = this.run;
    const placed = [];
    const occupied = new Set();
    for (const [id, { element, number, half }] of this.#cars) {
      const found = this.run.whereIs(id, now);
      for (const { track, start, length } of found?.path.steps ?? []) {
        const on = start < found.x && found.x - layout.trams[id].length < start + length;
        if (on && layout.tracks[track].kind === "single") occupied.add(track);
      }
      const middle = found && found.x - layout.trams[id].length / 2;
      const step =
        found && (found.path.steps.findLast(({ start }) => start <= middle) ?? found.path.steps[0]);
      const track = step && layout.tracks[step.track];
      const line = track && (track.kind === "loop" ? this.loops : this.lines).get(track.of);
      setAttribute(element, "display", line ? "inline" : "none");
      if (!line) continue;
      const heading = (track.direction || 1) * step.heading;
      const done = (middle - step.start) / step.length;
      const share = heading > 0 ? done : 1 - done;
      const roads = track.kind === "loop" ? layout.places[track.of].roads : 0;
      const lane = roads && laneOf(Number(track.id.match(/\d+$/)[0]), roads);
      let left = track.kind === "double" ? heading * ROAD : line.offset(share, lane);
      let spot = line.at(share, left);
      const size = Math.max(LEAST_SIZE, line.squeeze ?? 1);
      // One that would hide another steps aside. Among many roads it moves along its own.
      const hides = (other) => {
        const [dx, dy] = [other.x - spot.x, other.y - spot.y];
        const [ahead, aside] = [
          dx * spot.way[0] + dy * spot.way[1],
          dx * spot.way[1] - dy * spot.way[0],
        ];
        return Math.abs(ahead) < (half + other.half) * size && Math.abs(aside) < (BREADTH - 3) * size;
      };
      const outwards = Math.sign(lane) || heading;
      for (let tries = 0; tries < 6 && placed.some(hides); tries++) {
        if (roads <= 2) spot = line.at(share, (left += (outwards * BREADTH) / 2));
        else spot = slid(spot, ((share < 0.5 ? -1 : 1) * half * size) / 2);
      }
      placed.push({ ...spot, half });
      const angle = (Math.atan2(heading * spot.way[1], heading * spot.way[0]) * 180) / Math.PI;
      setAttribute(
        element,
        "transform",
        `translate(${spot.x.toFixed(1)} ${spot.y.toFixed(1)})rotate(${angle.toFixed(0)})scale(${size.toFixed(2)})`,
      );
      setAttribute(number, "transform", Math.abs(angle) > 91 ? "rotate(180)" : "rotate(0)");
    }
    for (const [section, element] of this.#sections)
      element.classList.toggle("occupied", occupied.has(section));
  }
}
