// Beside the drawing: the power, the faults in force, and what has been happening.
import { button, byId, html, setAttribute, setText } from "./dom.js";
import { faultInWords } from "./faults.js";
import { send } from "./link.js";
import { cabOf, doingInWords } from "./trams.js";
import { allOf, anyOne, called, capitalised } from "./vehicles.js";

const EVENTS_KEPT = 120;
const INCIDENTS_KEPT = 40;
// The fault that the button causes. By day the substation keeps the power off for longer.
const OUTAGE = "20 s";

export function showPane(name) {
  for (const tab of byId("pane-tabs").children) {
    setAttribute(tab, "aria-pressed", tab.dataset.pane === name);
    byId(tab.dataset.pane).hidden = tab.dataset.pane !== name;
  }
}

export class Sidebar {
  #supplies;
  #faults = "";
  #trams = new Map();
  #incidents = 0;
  #causes = null;

  constructor(run) {
    this.run = run;
    const fed = new Set(
      [...Object.values(run.layout.tracks), ...Object.values(run.layout.boxes)].map(
        ({ feed }) => feed,
      ),
    );
    this.#supplies = Object.keys(run.layout.substations)
      .filter((id) => fed.has(id))
      .map((id) => this.#supply(id));
    byId("power").replaceChildren(...this.#supplies.map(({ element }) => element));
    for (const id of ["event-list", "incident-list", "tram-list", "faults", "incident-count"])
      byId(id).replaceChildren();
    setText(document.querySelector('[data-pane="trams"]'), capitalised(allOf(run.layout)));
    for (const word of document.querySelectorAll("[data-vehicle]"))
      setText(word, anyOne(run.layout));
  }

  #supply(id) {
    const state = html("output", { "aria-live": "off" });
    const act = button("", () =>
      send(
        this.run.supply(id).volts
          ? { do: "power_off", target: id, for: OUTAGE }
          : { do: "repair", target: id },
      ),
    );
    const gauge = html("progress", { max: 1, "aria-label": `The outage at ${id}` });
    return {
      id,
      state,
      act,
      gauge,
      element: html("li", { "data-substation": id }, html("b", {}, id), state, act, gauge),
    };
  }

  tell(lines) {
    for (const [t, text, kind] of lines) {
      const stamp = () => html("time", {}, this.run.timeOfDay(t));
      if (kind === "cause") {
        this.#causes?.append(html("li", {}, text));
        continue;
      }
      keep(
        byId("event-list"),
        html("li", { class: kind }, stamp(), html("span", {}, text)),
        EVENTS_KEPT,
      );
      if (kind !== "incident") continue;
      this.#causes = html("ol", { class: "causes" });
      keep(
        byId("incident-list"),
        html("li", {}, html("details", {}, html("summary", {}, stamp(), " ", text), this.#causes)),
        INCIDENTS_KEPT,
      );
      setText(byId("incident-count"), String(++this.#incidents));
    }
  }

  changed() {
    this.#listFaults();
    if (!byId("trams").hidden) this.#listTrams();
  }

  tick(now) {
    for (const { id, element, state, act, gauge } of this.#supplies) {
      const { volts, off_at: off, back_at: back } = this.run.supply(id);
      const left = Math.max(0, Math.ceil(back - now));
      const countdown = `back in ${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
      setText(
        state,
        volts ? `${volts} V` : `Off, ${back === undefined ? "until repaired" : countdown}`,
      );
      const tripped = this.run.latest.get(`fault/substation/${id}`)?.active.length > 0;
      setText(act, volts ? "Cut power" : "Repair");
      setAttribute(act, "aria-label", `${act.textContent} at ${id}`);
      setAttribute(act, "aria-disabled", !volts && !tripped);
      element.classList.toggle("off", !volts);
      if (!volts) gauge.value = back > off ? (now - off) / (back - off) : 0;
    }
  }

  #listFaults() {
    const faults = [];
    for (const [topic, { active }] of this.run.latest) {
      if (!topic.startsWith("fault/")) continue;
      const owner = topic.split("/")[2];
      for (const fault of active.filter(
        ({ action }) => !["touch", "power_off", "power_dip"].includes(action.do),
      )) {
        faults.push([fault.part ? `${owner}.${fault.part}` : owner, faultInWords(fault)]);
      }
    }
    if (JSON.stringify(faults) === this.#faults) return;
    this.#faults = JSON.stringify(faults);
    const rows = faults.map(([target, state]) =>
      html(
        "li",
        {},
        html("span", {}, html("b", {}, target), ` ${state}`),
        button("Repair", () => send({ do: "repair", target }), {
          "aria-label": `Repair ${target}`,
        }),
      ),
    );
    byId("faults").replaceChildren(...rows);
  }

  #listTrams() {
    const { run } = this;
    const onLine = new Set(run.tramsOnLine());
    for (const [id, row] of this.#trams) {
      if (onLine.has(id)) continue;
      row.remove();
      this.#trams.delete(id);
    }
    for (const id of onLine) {
      if (!this.#trams.has(id)) {
        this.#trams.set(
          id,
          html(
            "li",
            {},
            html("b", {}, id),
            html("span"),
            html("a", { href: cabOf(id), "aria-label": `Cab of ${called(run.layout, id)}` }, "Cab"),
          ),
        );
        byId("tram-list").append(this.#trams.get(id));
      }
      const bound = run.placeName(run.whereIs(id, 0).path.halts.at(-1).place);
      setText(this.#trams.get(id).children[1], `for ${bound}, ${doingInWords(run, id)}`);
    }
  }
}

function keep(list, item, most) {
  list.prepend(item);
  if (list.children.length > most) list.lastChild.remove();
}
