// The schematic: track, signals and trams, for the whole network or for one circuit's part of it.
import { clamp, polyline, pressable, setAttribute, shortened, svg } from "../dom.js";
import { aspectInWords, face } from "../lamps.js";
import { faultTopicsOf } from "../run.js";
import { laneOf, ROAD, survey } from "./geometry.js";
import { position } from "./positions.js";
import { Space } from "./space.js";
import { Traffic } from "./traffic.js";

const HEAD = 18;
const LOOP_GAPS = [17, 23, 30, 38, 48, 60, 76, 96];
// A network with this many pixels to each section, or more, is drawn enlarged.
const ROOMY = 240;

export class Schematic {
  #updates = [];

  /** With a `circuit`, only its sections are drawn, from `first`, and pressing a signal calls `reveal`. */
  constructor(run, { width, height, circuit, first, reveal }) {
    const { layout } = run;
    const sections = (circuit?.sections ?? Object.keys(layout.sections)).map(
      (id) => layout.sections[id],
    );
    const places = [...new Set(sections.flatMap(({ from, to }) => [from, to]))].map(
      (id) => layout.places[id],
    );
    const boxes = (circuit?.boxes ?? Object.keys(layout.boxes)).map((id) => layout.boxes[id]);
    const crowd = Math.max(
      ...sections.map(({ id }) => boxes.filter((box) => box.along?.[0] === id).length),
    );
    const scale = circuit
      ? 1
      : clamp(width / (sections.length * Math.max(ROOMY, 40 * crowd)), 1, 1.7);
    const sheet = position(places, sections, {
      width: width / scale,
      height: height / scale,
      first: first ?? sections[0].from,
      oneRow: Boolean(circuit),
      crowd,
    });
    Object.assign(
      this,
      { run, layout, at: sheet.at, space: new Space(sheet.width, sheet.height) },
      survey(places, sections, sheet),
    );
    this.traffic = new Traffic(run, this);

    const track = [
      ...sections.map((section) => this.#section(section, !circuit)),
      ...places.map((place) => this.#place(place)),
    ];
    const named = (place, style, gaps) =>
      this.#label(place.name, sheet.at.get(place.id), style, gaps);
    // A junction is a mere dot, so its name must be close. A loop's can stand further off.
    const junctions = places
      .filter(({ length }) => !length)
      .map((place) => named(place, "minor", [9, 15, 28]));
    const nameLoops = () =>
      places
        .filter(({ length }) => length)
        .map((place) => named(place, "place", this.#gapsRound(place)));
    // Where room is short the names choose first, and the signals stand on longer posts.
    const early = width < 500 && nameLoops();
    const heads = boxes.map((box) => this.#head(box, reveal));
    const names = [
      junctions,
      early || nameLoops(),
      ...sections.flatMap((section) => section.stops.map((stop) => this.#stop(section, stop))),
      ...sections
        .filter(({ id }) => this.lines.get(id).length > 56)
        .map(({ id, name }) => {
          const { x, y } = this.lines.get(id).at(0.5);
          return this.#label(name, [x, y], "section", [10, 13]);
        }),
    ];
    this.element = svg(
      "svg",
      {
        class: "schematic",
        viewBox: `0 0 ${sheet.width} ${sheet.height}`,
        width: Math.floor(sheet.width * scale),
        height: Math.floor(sheet.height * scale),
        role: "group",
        "aria-label": "The network",
      },
      track,
      names,
      heads,
      this.traffic.element,
    );
    this.changed();
  }

  changed() {
    this.traffic.changed();
    for (const update of this.#updates) update();
  }

  tick(now) {
    this.traffic.tick(now);
  }

  #reserve(line, size) {
    for (let done = 0; done <= line.length; done += 4)
      this.space.take({ ...line.at(done / line.length), width: size, height: size });
  }

  /** How far from a loop's middle its name may stand: beyond its outer roads, if it has many. */
  #gapsRound({ id, roads }) {
    if (roads <= 2) return LOOP_GAPS;
    const spread = Math.abs(this.loops.get(id).offset(0.5, laneOf(roads, roads)));
    return LOOP_GAPS.map((gap) => gap + spread - ROAD);
  }

  #opener(label, circuit) {
    return pressable(label, () => (location.hash = `wiring/${encodeURIComponent(circuit)}`));
  }

  #section(section, opens) {
    const { run, layout } = this;
    const line = this.lines.get(section.id);
    this.#reserve(line, section.double ? 26 : 14);
    const d = (section.double ? [1, -1] : [0])
      .map((side) => polyline(side ? line.road(side) : line.points))
      .join("");
    const ends = [section.from, section.to].map((place) => layout.places[place].name).join(" to ");
    const { x, y } = line.at(0.5);
    const element = svg(
      "g",
      {
        class: section.double ? "track double" : "track",
        "data-section": section.id,
        ...(opens && section.circuit
          ? this.#opener(`Wiring of ${section.name}, ${ends}`, section.circuit)
          : {}),
      },
      svg("title", {}, `${section.name}: ${ends}, ${Math.round(section.length)} m`),
      svg("path", { class: "target", d: polyline(line.points) }),
      svg("path", { class: "rail", d }),
      svg("path", {
        class: "trouble",
        d: "M2-9l-7 11h5l-2 8l7-11h-5z",
        transform: `translate(${x} ${y})`,
      }),
    );
    const faults = section.circuit ? faultTopicsOf(layout, layout.circuits[section.circuit]) : [];
    this.#updates.push(() => {
      element.classList.toggle("dead", run.supply(section.feed).volts === 0);
      element.classList.toggle(
        "faulty",
        faults.some((topic) => run.latest.get(topic)?.active.length),
      );
    });
    this.traffic.lights(section.id, element);
    return element;
  }

  #place(place) {
    const line = this.loops.get(place.id);
    const [x, y] = this.at.get(place.id);
    const lanes = Array.from({ length: place.roads }, (_, n) => laneOf(n + 1, place.roads));
    if (line) {
      const middle = (left) => ({
        length: line.length,
        at: (share) => line.at(0.25 + share / 2, left),
      });
      this.#reserve(middle(0), 28);
      for (const lane of lanes.slice(2)) this.#reserve(middle(line.offset(0.5, lane)), 14);
    }
    const element = svg(
      "g",
      { class: `track ${place.kind}`, "data-place": place.id },
      svg("title", {}, place.name),
      line
        ? svg("path", {
            class: "rail",
            d: lanes.map((lane) => polyline(line.road(lane))).join(""),
            ...(line.squeeze < 0.3 ? { "data-crowded": true } : {}),
          })
        : svg("circle", { cx: x, cy: y, r: 3.5 }),
    );
    this.#updates.push(() =>
      element.classList.toggle("dead", this.run.supply(place.feed).volts === 0),
    );
    return element;
  }

  #stop(section, stop) {
    const line = this.lines.get(section.id);
    const [one, other] = [6, -6].map((left) => line.at(parseFloat(stop.at) / section.length, left));
    const tick = svg(
      "path",
      {
        class: "stop",
        d: polyline([
          [one.x, one.y],
          [other.x, other.y],
        ]),
      },
      svg("title", {}, stop.name ?? stop.id),
    );
    return [
      tick,
      this.#label(
        stop.name ?? stop.id,
        [(one.x + other.x) / 2, (one.y + other.y) / 2],
        "minor",
        [10, 16, 28],
      ),
    ];
  }

  #label(name, point, style, gaps) {
    const size = style === "place" ? 12.5 : 10.5;
    const found = this.space.label(shortened(name, 32), point, size, gaps);
    if (!found) return null;
    const top = found.y - ((found.lines.length - 1) * (size + 2)) / 2 + size * 0.35;
    const lines = found.lines.map((line, n) =>
      svg("tspan", { x: found.x, y: top + n * (size + 2) }, line),
    );
    const edge = [
      clamp(point[0], found.x - found.width / 2, found.x + found.width / 2),
      clamp(point[1], found.y - found.height / 2, found.y + found.height / 2),
    ];
    return [
      found.adrift &&
        style !== "section" &&
        svg("path", { class: "leader", d: polyline([point, edge]) }),
      svg("text", { class: `label ${style}` }, lines),
    ];
  }

  /** Where a box stands: on which section, how far along it, and facing trams of which heading. */
  #site(box) {
    const { layout } = this;
    const circuit = layout.circuits[box.circuit];
    const entry = layout.entries
      .filter(({ boxes }) => boxes.includes(box.id))
      .sort((a, b) => a.going.length - b.going.length)[0];
    if (box.along && this.lines.has(box.along[0])) {
      const [id, metres] = box.along;
      return {
        id,
        share: metres / layout.sections[id].length,
        heading: box.faces ?? 1,
        fixed: true,
      };
    }
    const touches = (id) =>
      this.lines.has(id) && [layout.sections[id].from, layout.sections[id].to].includes(box.place);
    const id = [entry?.going[0][0], ...circuit.sections, ...this.lines.keys()].find(touches);
    if (!id) return null;
    const outward = layout.sections[id].from === box.place ? 1 : -1;
    return { id, share: outward > 0 ? 0 : 1, heading: box.faces ?? outward };
  }

  #head(box, reveal) {
    const site = this.#site(box);
    if (!site || !this.layout.designs[box.design].parts.some(({ kind }) => kind === "lamp"))
      return null;
    const line = this.lines.get(site.id);
    const inward = site.share < 0.5 ? 1 : -1;
    // Beside the line on the motorman's left, or as near to that as there is room.
    const spots = [1, -1]
      .flatMap((side) =>
        [17, 22, 36, 55].flatMap((left) =>
          (site.fixed ? [0, 10, -10, 20] : [8, 14, 20, 28, 0, 38]).map((shift) => {
            const share = clamp(site.share + (inward * shift) / line.length, 0, 1);
            const cost = left + Math.abs(shift) * 0.6 + (side < 0) * 26;
            return {
              ...line.at(share, side * site.heading * left),
              foot: line.at(share),
              width: HEAD,
              height: HEAD,
              cost,
            };
          }),
        ),
      )
      .sort((a, b) => a.cost - b.cost);
    const { x, y, foot } = this.space.take(spots.find((spot) => this.space.free(spot)) ?? spots[0]);
    const [title, lamps] = [svg("title"), svg("g", { transform: `translate(${x} ${y})` })];
    const element = svg(
      "g",
      {
        class: "head",
        "data-box": box.id,
        ...(reveal
          ? pressable("", () => reveal(box.id))
          : { ...this.#opener("", box.circuit), tabindex: -1 }),
      },
      title,
      svg("path", {
        class: "post",
        d: polyline([
          [foot.x, foot.y],
          [x, y],
        ]),
      }),
      lamps,
    );
    this.#updates.push(() => {
      const lit = this.run.lit(box.id);
      if (element.getAttribute("data-lit") === lit.join(" ")) return;
      setAttribute(element, "data-lit", lit.join(" "));
      setAttribute(element, "aria-label", (title.textContent = `${box.id}: ${aspectInWords(lit)}`));
      lamps.replaceChildren(...face(lit));
    });
    return element;
  }
}
