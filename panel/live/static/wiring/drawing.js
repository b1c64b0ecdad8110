// A circuit's drawing: built once from its plan, then brought into line with each frame.
import { pressable, setAttribute, setText, svg } from "../dom.js";
import { deedsFor, faultInWords } from "../faults.js";
import { CAPTION_X } from "./box.js";
import { captionOf, captionWidth, inAmps, nameOf, ratingOf } from "./captions.js";
import { Currents, pathsOf, significant, styleOf } from "./currents.js";
import { planSheet } from "./sheet.js";
import { EARTH, symbolOf, turnOf } from "./symbols.js";

const HOP = 4;
const DRIFT_MS = 80;
// Every pattern of dashes in the style sheet repeats in this length.
const DASH_PERIOD = 32;
const STILLNESS = matchMedia("(prefers-reduced-motion: reduce)");
const FAULT_MARKS = {
  break: "M-6 0l3-6M6 0l-3 6",
  ground: "M0 0v5M-7 5h14M-4 8h8M-1.5 11h3",
  other: "M2-8l-6 9h7l-5 8",
};

export class Drawing {
  #runs = [];
  #updates = [];
  #parts = [];
  #flowing = false;

  /** `offer(event, title, deeds)` shows what can be done to something that has been pressed. */
  constructor(layout, circuit, offer) {
    Object.assign(this, {
      layout,
      offer,
      sheet: planSheet(layout, circuit),
      paths: pathsOf(layout, circuit),
    });
    const { width, height, boxes, wires } = this.sheet;
    const frames = boxes.map((plan) => this.#box(plan));
    const [lines, parts] = [
      wires.map((wire) => this.#wire(wire)),
      boxes.map((plan) => this.#fittings(plan)),
    ];
    const uprights = this.#runs.flatMap(({ points }) =>
      legs(points).filter(([a, b]) => a[0] === b[0]),
    );
    for (const run of this.#runs) {
      const d = withHops(run.points, uprights);
      run.ways = { 1: d, [-1]: withHops(run.points.toReversed(), uprights) };
      run.wire = svg("path", { class: "wire", d });
      run.current = svg(
        "g",
        { class: "current" },
        svg("path", { class: "bed", d }),
        svg("path", { class: "flow", d }),
      );
    }
    this.currents = svg(
      "g",
      { class: "currents" },
      this.#runs.map((run) => run.current),
    );
    this.element = svg(
      "svg",
      {
        class: "drawing",
        viewBox: `0 0 ${width} ${height}`,
        role: "group",
        "aria-label": `Wiring of ${circuit.id}`,
      },
      glows(),
      frames,
      this.#runs.map((run) => run.wire),
      this.currents,
      svg("g", { class: "fittings" }, lines, parts),
    );
  }

  /** Show a frame, and return the named paths that are carrying current in it. */
  show(frame) {
    const currents = new Currents(this.layout, this.sheet, this.paths, frame);
    const flowing = new Set();
    for (const { current, flow, ways } of this.#runs) {
      const { amps, path } = flow(currents);
      // A run that goes dead keeps its colour, to fade in it.
      if (amps) {
        setAttribute(current, "data-style", styleOf(this.paths, path));
        setAttribute(current.lastChild, "d", ways[Math.sign(amps)]);
        flowing.add(path);
      }
      setAttribute(current, "data-flow", Math.sign(amps));
    }
    for (const update of this.#updates) update(frame.values, currents);
    this.#flowing = flowing.size > 0;
    return flowing;
  }

  /** Move every dash along at once: an animation for each wire would repaint without rest. */
  drift(wall) {
    if (!this.#flowing || STILLNESS.matches) return;
    const offset = (2 * Math.floor(wall / DRIFT_MS)) % DASH_PERIOD;
    setAttribute(this.currents, "stroke-dashoffset", DASH_PERIOD - offset);
  }

  /** Pick out the parts of a named path, or of none. */
  trace(name) {
    this.#pick(
      ({ plan, part }) =>
        name && this.layout.designs[plan.box.design].paths[name]?.includes(part.id),
    );
  }

  /** Scroll to a box. */
  reveal(box) {
    const outlines = this.element.querySelectorAll(".outline");
    const outline = outlines[this.sheet.boxes.findIndex((plan) => plan.box.id === box)];
    outline.scrollIntoView({ behavior: "smooth", block: "nearest", inline: "center" });
  }

  #pick(chosen) {
    for (const each of this.#parts) each.element.classList.toggle("picked", Boolean(chosen(each)));
  }

  #box(plan) {
    const { x, y, width, box } = plan;
    for (const run of plan.runs) {
      const points = run.points.map((point) => [x + point[0], y + point[1]]);
      this.#runs.push({ points, flow: (currents) => currents.along(plan, run) });
    }
    const top = plan.trolley ? 11 : -20;
    const group = svg(
      "g",
      { transform: `translate(${x} ${y})` },
      svg("rect", { class: "outline", y: top, width, height: plan.bottom - top, rx: 3 }),
      svg("text", { class: "box-name", y: -28 }, plan.title, svg("title", {}, box.id)),
    );
    if (!plan.trolley) return group;
    const [wire, label] = [
      svg("path", { class: "trolley", d: `M-10 0H${width + 10}` }),
      svg("text", { class: "aside", y: -8 }),
    ];
    group.append(wire, label);
    this.#updates.push((values) => {
      const volts =
        values.get(`substation/${box.feed}/supply`)?.volts ?? this.layout.substations[box.feed];
      setText(label, `TROLLEY WIRE · ${volts ? `${volts} V` : "DEAD"}`);
      wire.classList.toggle("alive", volts > 0);
    });
    return group;
  }

  #fittings(plan) {
    return svg(
      "g",
      { transform: `translate(${plan.x} ${plan.y})`, "data-box": plan.box.id },
      plan.dots.map(([cx, cy]) => svg("circle", { class: "dot", cx, cy, r: 2.8 })),
      plan.earths.map(([x, y]) =>
        svg("path", { class: "wire", d: EARTH, transform: `translate(${x} ${y})` }),
      ),
      plan.terminals.map(({ at: [cx, cy] }) => svg("circle", { class: "stud", cx, cy, r: 3.4 })),
      plan.parts.map((placed) => this.#part(plan, placed)),
    );
  }

  #part(plan, { part, sign, x, y, strand }) {
    const box = plan.box.id;
    const target = `${box}.${part.id}`;
    const deeds = [
      ...(part.kind === "lever" ? part.positions : []).map((position) => [
        `Set it to ${position}`,
        { do: "lever", target, position },
      ]),
      ...deedsFor(part.kind, target),
    ];
    const title = `${part.kind} ${nameOf(part)} at ${plan.box.name}`;
    // A coil is picked out together with its contacts.
    const mover = part.of ?? part.id;
    const pickKin = () =>
      this.#pick((each) => each.plan === plan && (each.part.of ?? each.part.id) === mover);
    const caption = svg("text", { class: "caption", x: CAPTION_X, y: 11 });
    const element = svg(
      "g",
      {
        class: `part ${part.kind.replace(/\W/g, "")}`,
        "data-part": target,
        transform: `translate(${x} ${y})`,
        ...(deeds.length ? pressable(title, (event) => this.offer(event, title, deeds)) : {}),
        onpointerenter: pickKin,
        onpointerleave: () => this.trace(null),
      },
      svg("title", {}, `${target}: ${ratingOf(part)}`),
      svg("rect", {
        class: "target",
        x: -31,
        y: -19,
        width: 34 + CAPTION_X + captionWidth(part),
        height: 38,
        rx: 4,
      }),
      symbolOf(part, sign),
      svg("text", { class: "name", x: CAPTION_X, y: -2 }, nameOf(part)),
      caption,
    );
    this.#parts.push({ plan, part, element });
    this.#updates.push((values, currents) => {
      const positions = values.get(`box/${box}/state`)?.positions ?? {};
      const amps = currents.through(plan, part);
      const [fault] = [
        ...(values.get(`fault/box/${box}`)?.active ?? []).filter((each) => each.part === part.id),
        ...(values.get(`fault/contactor/${target}`)?.active ?? []).filter(
          ({ action }) => action.do !== "touch",
        ),
      ];
      const own = Object.hasOwn(positions, part.id) ? positions[part.id] : undefined;
      const lit = values.get(`box/${box}/aspect`)?.lit.includes(part.shows ?? part.id) && amps;
      const position = part.kind === "contact" ? contactPosition(part, positions) : own;
      setAttribute(
        element,
        "data-position",
        part.kind === "lamp" ? (lit ? "lit" : "dark") : (position ?? ""),
      );
      setAttribute(
        element,
        "data-style",
        amps && strand ? styleOf(this.paths, currents.down(plan, strand).path) : "dead",
      );
      element.classList.toggle("faulty", Boolean(fault) || own === "blown");
      element.style.setProperty("--turn", `${turnOf(part, own)}deg`);
      setText(caption, captionOf(part, own, amps, fault && faultInWords(fault)));
    });
    return element;
  }

  /** A line wire is drawn in two runs, which meet where a fault would be. */
  #wire(wire) {
    const [metered, far] = wire.ends[0].lead.atFrom ? wire.ends : wire.ends.toReversed();
    const points = metered === wire.ends[0] ? wire.points : wire.points.toReversed();
    const spot = [far.post, far.y];
    this.#runs.push(
      { points: [...points.slice(0, -1), spot], flow: (currents) => currents.outOf(metered.lead) },
      { points: [points.at(-1), spot], flow: (currents) => currents.outOf(far.lead) },
    );
    const written = ({ x, y, lead }, style, text) =>
      svg(
        "text",
        {
          class: style,
          x: x + 8 * lead.side,
          y: y - 5,
          "text-anchor": lead.side > 0 ? "start" : "end",
        },
        text,
      );
    const reading = written(metered, "reading");
    const mark = svg("path", { class: "mark" });
    const gap = svg("path", { class: "gap", d: "M-6 0h12" });
    const others = wire.cable.wires.filter(({ id }) => id !== wire.id).slice(0, 4);
    const deeds = deedsFor("wire", wire.id);
    deeds.splice(
      -1,
      0,
      ...others.map(({ id }) => [
        `Cross it with ${id}`,
        { do: "cross", target: wire.id, with: id },
      ]),
    );
    const element = svg(
      "g",
      {
        class: "line",
        "data-wire": wire.id,
        ...pressable(`wire ${wire.id}`, (event) => this.offer(event, `wire ${wire.id}`, deeds)),
      },
      svg("path", { class: "target", d: `M${wire.points.join("L")}` }),
      svg("g", { transform: `translate(${spot})` }, gap, mark),
      written(far, "name", wire.name),
      reading,
    );
    this.#updates.push((values) => {
      const { volts = 0, amps = 0 } = values.get(`wire/${wire.id}/reading`) ?? {};
      const faults = values.get(`fault/wire/${wire.id}`)?.active ?? [];
      const verbs = faults.map(({ action }) => action.do);
      const measured = [volts && `${+volts.toPrecision(3)} V`, significant(amps) && inAmps(amps)];
      const shown = measured.filter(Boolean).join(" · ");
      setText(reading, shown || wire.name);
      setAttribute(reading, "class", shown ? "reading" : "name");
      setAttribute(element, "data-faults", verbs.join(" "));
      setAttribute(
        element,
        "aria-label",
        [`wire ${wire.id}`, ...faults.map(faultInWords)].join(", "),
      );
      setAttribute(mark, "d", verbs.map((verb) => FAULT_MARKS[verb] ?? FAULT_MARKS.other).join(""));
    });
    return element;
  }
}

function contactPosition({ of, when }, positions) {
  const stands = [
    positions[of],
    ...String(positions[of])
      .split(" ")
      .slice(/^\d+ /.test(positions[of]) ? 1 : Infinity),
  ];
  return when.some((name) => stands.includes(name)) ? "closed" : "open";
}

const legs = (points) => points.slice(1).map((point, n) => [points[n], point]);

/** A path along these points that hops over each upright wire which it does not join. */
function withHops(points, uprights) {
  let d = `M${points[0]}`;
  for (const [[x0, y0], [x1, y1]] of legs(points)) {
    const way = Math.sign(x1 - x0);
    const crossed = ([[x, a], [, b]]) => (x - x0) * (x - x1) < 0 && (y0 - a) * (y0 - b) < 0;
    const xs = y0 === y1 ? [...new Set(uprights.filter(crossed).map(([[x]]) => x))] : [];
    for (const x of xs.sort((a, b) => way * (a - b))) {
      d += `H${x - way * HOP}a${HOP} ${HOP} 0 0 ${way > 0 ? 1 : 0} ${2 * way * HOP} 0`;
    }
    d += `L${x1},${y1}`;
  }
  return d;
}

function glows() {
  const stops = [
    [0.35, 0.75],
    [1, 0],
  ];
  return svg(
    "defs",
    {},
    ["red", "green", "yellow", "white"].map((colour) =>
      svg(
        "radialGradient",
        { id: `glow-${colour}`, class: colour },
        stops.map(([offset, opacity]) =>
          svg("stop", { offset, "stop-color": "currentColor", "stop-opacity": opacity }),
        ),
      ),
    ),
  );
}
