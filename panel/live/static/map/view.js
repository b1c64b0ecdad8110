// The network view: the whole schematic, and its key.
import { byId, html, svg } from "../dom.js";
import { face } from "../lamps.js";
import { anyOne } from "../vehicles.js";
import { Viewport } from "../viewport.js";
import { Schematic } from "./schematic.js";

export class NetworkView {
  constructor(run) {
    this.viewport = new Viewport("board", (width, height, zoom) => {
      this.schematic = new Schematic(run, { width: width * zoom, height: height * zoom });
      return this.schematic.element;
    });
    this.viewport.element.style.setProperty("--sections", Object.keys(run.layout.sections).length);
    const parts = Object.values(run.layout.designs).flatMap((design) => design.parts);
    const lamps = new Set(
      parts.filter(({ kind }) => kind === "lamp").map((lamp) => lamp.shows ?? lamp.id),
    );
    const sample = (name, ...shapes) =>
      html(
        "li",
        {},
        svg("svg", { class: "schematic", viewBox: "-13 -10 26 20", width: 26, height: 20 }, shapes),
        name,
      );
    const rail = (style) =>
      svg("g", { class: `track ${style}` }, svg("path", { class: "rail", d: "M-11 0h22" }));
    const tram = (doing) =>
      svg(
        "g",
        { class: "tram", "data-doing": doing },
        svg("path", { class: "body", d: "M-11-6H5l6 6l-6 6H-11z" }),
      );
    const key = html(
      "ul",
      { class: "key", "aria-label": "Key" },
      [...lamps]
        .slice(0, 12)
        .map((lamp) => sample(lamp.replaceAll("_", " "), face([lamp]).slice(1))),
      lamps.size > 0 && sample("dark", face([])),
      sample(anyOne(run.layout), tram("running")),
      sample("waiting", tram("waiting_red")),
      sample("occupied", rail("occupied")),
      sample("no power", rail("dead")),
    );
    const vehicle = anyOne(run.layout);
    const invitation = `a ${vehicle} to ${vehicle === "tram" ? "drive" : "ride in"} it`;
    byId("tools").replaceChildren(
      html("span", { class: "hint" }, `Press a section for its wiring, or ${invitation}`),
      this.viewport.zoomer,
    );
    byId("stage").replaceChildren(this.viewport.element, key);
  }

  changed() {
    this.schematic?.changed();
  }

  tick(now) {
    this.schematic?.tick(now);
  }

  close() {
    this.viewport.close();
  }
}
