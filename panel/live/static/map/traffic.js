// The trams on a schematic, each where its last published motion has brought it.
import { pressable, setAttribute, setText, shortened, svg, textWidth } from "../dom.js";
import { doingInWords, offerTram } from "../trams.js";
import { ROAD } from "./geometry.js";

const BREADTH = 14;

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
      setText(title, `Tram ${id}: ${doingInWords(status)}`);
    }
  }

  #add(id) {
    const name = shortened(id, 10);
    const half = Math.max(9, textWidth(name, 10.5, 700) / 2 + 3);
    const body = svg("path", { class: "body", d: `M${-half}-7H${half - 1}l6 7l-6 7H${-half}z` });
    const [number, title] = [svg("text", { y: 3.7 }, name), svg("title")];
    const act = (event) => offerTram(event, id);
    const element = svg(
      "g",
      { class: "tram", "data-tram": id, ...pressable(`Tram ${id}`, act) },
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
      const heading = track.direction || step.heading;
      const done = (middle - step.start) / step.length;
      const share = heading > 0 ? done : 1 - done;
      let left = track.kind === "double" ? ROAD : line.offset(share) * (track.kind === "loop");
      let spot = line.at(share, heading * left);
      // One that would hide another steps aside.
      const hides = (other) => {
        const [dx, dy] = [other.x - spot.x, other.y - spot.y];
        const [ahead, aside] = [
          dx * spot.way[0] + dy * spot.way[1],
          dx * spot.way[1] - dy * spot.way[0],
        ];
        return Math.abs(ahead) < half + other.half && Math.abs(aside) < BREADTH - 3;
      };
      for (let tries = 0; tries < 6 && placed.some(hides); tries++)
        spot = line.at(share, heading * (left += BREADTH / 2));
      placed.push({ ...spot, half });
      const angle = (Math.atan2(heading * spot.way[1], heading * spot.way[0]) * 180) / Math.PI;
      setAttribute(
        element,
        "transform",
        `translate(${spot.x.toFixed(1)} ${spot.y.toFixed(1)})rotate(${angle.toFixed(0)})`,
      );
      setAttribute(number, "transform", Math.abs(angle) > 91 ? "rotate(180)" : "rotate(0)");
    }
    for (const [section, element] of this.#sections)
      element.classList.toggle("occupied", occupied.has(section));
  }
}
