// The wiring view: the circuit's own stretch of line, its drawing, and the drawing's title block.
import { button, byId, clamp, html, setAttribute, setText, svg } from "../dom.js";
import { send } from "../link.js";
import { Schematic } from "../map/schematic.js";
import { offer } from "../menu.js";
import { Viewport } from "../viewport.js";
import { styleOf } from "./currents.js";
import { Drawing } from "./drawing.js";
import { Recorder } from "./recorder.js";

// A drawing is fitted to its pane, but not so far that its lettering could not be read.
const LEAST_FIT = 0.64;
const SCROLLED = 0.72;
const MOST_FIT = 1.45;
const BORDER = 4;
const SCROLLBAR = 16;

export class WiringView {
  constructor(run, id) {
    const { layout } = run;
    const circuit = layout.circuits[id];
    this.drawing = new Drawing(layout, circuit, offer);
    const { width, height } = this.drawing.sheet;
    this.viewport = new Viewport("blueprint", (across, down, zoom) => {
      const fit = Math.min((across - BORDER) / width, (down - BORDER) / height);
      const legible =
        fit >= LEAST_FIT
          ? Math.min(fit, MOST_FIT)
          : clamp((down - SCROLLBAR) / height, SCROLLED, 0.9);
      const scale = legible * zoom;
      this.viewport.whole = Math.min(1, fit / legible);
      setAttribute(this.drawing.element, "width", Math.floor(width * scale));
      setAttribute(this.drawing.element, "height", Math.floor(height * scale));
      return this.drawing.element;
    });
    this.strip = new Viewport("strip", (across, down) => {
      const first = layout.boxes[this.drawing.sheet.boxes[0].box.id].place;
      this.schematic = new Schematic(run, {
        width: across,
        height: down,
        circuit,
        first,
        reveal: (box) => this.drawing.reveal(box),
      });
      return this.schematic.element;
    });
    const forks = circuit.boxes.some((box) => layout.boxes[box].cables.length > 2);
    this.strip.element.classList.toggle("forked", forks);

    const chooser = html(
      "select",
      {
        "aria-label": "Circuit",
        id: "circuit",
        onchange: () => (location.hash = `wiring/${encodeURIComponent(chooser.value)}`),
      },
      Object.values(layout.circuits).map((each) =>
        html("option", { value: each.id }, circuitName(layout, each)),
      ),
    );
    chooser.value = id;
    const key = this.drawing.paths.map((name) => this.#keyTo(name));
    const stamp = html("span", { class: "stamp", role: "status" });
    const cell = (heading, ...content) => html("div", {}, html("small", {}, heading), content);
    const block = html(
      "div",
      { class: "title-block" },
      cell(
        "Circuits",
        html("div", { class: "paths" }, key.length ? key : "Current is drawn in amber"),
      ),
      cell("Line diagram of operation", html("b", {}, circuit.title)),
      cell("Showing", stamp),
    );
    byId("tools").replaceChildren(
      chooser,
      button("Repair all", () => send({ do: "repair", target: id }), {
        title: "Repair every fault in this circuit",
      }),
      this.viewport.zoomer,
    );
    byId("stage").replaceChildren(
      ...(circuit.sections.length ? [this.strip.element] : []),
      this.viewport.element,
      block,
    );
    this.recorder = new Recorder(run, circuit, (frame, past) => {
      const flowing = this.drawing.show(frame);
      key.forEach((each, n) =>
        each.classList.toggle("flowing", flowing.has(this.drawing.paths[n])),
      );
      setText(stamp, past ? `As at ${run.timeOfDay(frame.t, 3)}` : "Live. Press a wire or a part");
      block.classList.toggle("past", past);
    });
  }

  #keyTo(name) {
    const [trace, forget] = [() => this.drawing.trace(name), () => this.drawing.trace(null)];
    const sample = svg(
      "svg",
      { viewBox: "0 -4 36 8", width: 36, height: 8 },
      svg(
        "g",
        { class: "current", "data-flow": 1, "data-style": styleOf(this.drawing.paths, name) },
        ["bed", "flow"].map((style) => svg("path", { class: style, d: "M0 0H36" })),
      ),
    );
    const events = {
      onpointerenter: trace,
      onfocus: trace,
      onpointerleave: forget,
      onblur: forget,
    };
    return button([sample, name.replaceAll("_", " ")], trace, {
      ...events,
      "data-path": name,
      title: "Pick out its parts",
    });
  }

  changed() {
    this.recorder.changed();
    this.schematic?.changed();
  }

  tick(now, wall) {
    this.recorder.tick(wall);
    this.drawing.drift(wall);
    this.schematic?.tick(now);
  }

  close() {
    this.viewport.close();
    this.strip.close();
  }
}

function circuitName(layout, circuit) {
  const places = [
    ...new Set(circuit.boxes.map((box) => layout.places[layout.boxes[box].place].name)),
  ];
  return `${circuit.id}: ${places.join(" – ")}`;
}
