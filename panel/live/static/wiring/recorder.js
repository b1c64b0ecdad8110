// Relays act in tens of milliseconds. The recorder lists each change, and shows any of them again.
import { button, byId, html, setAttribute, setText } from "../dom.js";
import { faultInWords } from "../faults.js";
import { nameOf } from "./captions.js";

// Live, each change is held long enough to be seen, unless that would leave the drawing far behind.
const LIVE_MS = 140;
const MOST_BEHIND = 6;
const REPLAY_MS = 1100;
// A stillness this long parts one operation from the next.
const STILL_S = 2;
const MOVES = {
  up: "lifts",
  down: "drops",
  closed: "closes",
  open: "opens",
  blown: "blows",
  whole: "is renewed",
};

export class Recorder {
  #mode = "live";
  #shown = null;
  #shownAt = 0;
  #until = null;
  #revision;
  #rows = new Map();

  constructor(run, circuit, show) {
    Object.assign(this, { run, show, frames: run.frames.get(circuit.id) });
    this.list = html("ol", { class: "changes" });
    this.live = button("Live", () => this.#go("live", this.frames.at(-1)));
    const controls = html(
      "div",
      { class: "transport" },
      button("Replay slowly", () => this.#replay(), {
        title: "Play the latest operation again, a change at a time",
      }),
      button("◂", () => this.#step(-1), { "aria-label": "The change before" }),
      button("▸", () => this.#step(1), { "aria-label": "The change after" }),
      this.live,
    );
    const empty = html(
      "p",
      { class: "empty" },
      "Each movement of a relay will be listed here, to the millisecond. Press one to see that moment again.",
    );
    byId("recorder").replaceChildren(controls, this.list, empty);
    this.#go("live", this.frames.at(-1));
    this.changed();
  }

  /** New messages have come. */
  changed() {
    for (const [frame, row] of this.#rows) {
      if (this.frames.includes(frame)) continue;
      row.remove();
      this.#rows.delete(frame);
    }
    this.frames.forEach((frame, n) => {
      if (!n || (this.#rows.has(frame) && frame.listed === frame.revision)) return;
      if (!this.#rows.has(frame)) {
        const time = html("time", {}, this.run.timeOfDay(frame.t, 3));
        const opens = frame.t - this.frames[n - 1].t >= STILL_S;
        this.#rows.set(
          frame,
          html(
            "li",
            { class: opens ? "opens" : null },
            button([time, html("span")], () => this.#go("held", frame)),
          ),
        );
        this.list.prepend(this.#rows.get(frame));
      }
      frame.listed = frame.revision;
      setText(
        this.#rows.get(frame).querySelector("span"),
        inWords(this.run.layout, this.frames[n - 1], frame),
      );
    });
  }

  tick(wall) {
    const at = this.frames.indexOf(this.#shown);
    const behind = this.frames.length - 1 - at;
    if (this.#mode === "replay" && wall - this.#shownAt >= REPLAY_MS) {
      if (this.#shown === this.#until || !behind) this.#go("live", this.frames.at(-1));
      else this.#go("replay", this.frames[at + 1]);
    } else if (this.#mode === "live" && behind && wall - this.#shownAt >= LIVE_MS) {
      this.#go("live", this.frames.at(behind > MOST_BEHIND ? -1 : at + 1));
    } else if (this.#shown?.revision !== this.#revision) {
      this.#go(this.#mode, this.#shown);
    }
  }

  #step(way) {
    const next = this.frames[Math.max(0, this.frames.indexOf(this.#shown) + way)];
    this.#go(next ? "held" : "live", next ?? this.frames.at(-1));
  }

  /** Play the operation that the drawing is now in, from the stillness before it. */
  #replay() {
    const { frames } = this;
    let first = Math.max(0, frames.indexOf(this.#shown));
    let last = first;
    while (first > 0 && frames[first].t - frames[first - 1].t < STILL_S) first--;
    while (last < frames.length - 1 && frames[last + 1].t - frames[last].t < STILL_S) last++;
    this.#until = frames[last];
    this.#go("replay", frames[Math.max(0, first - 1)]);
  }

  #go(mode, frame) {
    this.#rows.get(this.#shown)?.removeAttribute("aria-current");
    [this.#mode, this.#shown, this.#shownAt] = [mode, frame, performance.now()];
    this.#revision = frame?.revision;
    if (mode !== "live") this.#rows.get(frame)?.setAttribute("aria-current", "true");
    setAttribute(this.live, "aria-pressed", mode === "live");
    this.show(frame ?? { t: 0, values: new Map() }, mode !== "live");
  }
}

function inWords(layout, before, after) {
  const words = [];
  const inBoxes = new Map();
  const tell = ({ name }, ...clauses) =>
    inBoxes.set(name, [...(inBoxes.get(name) ?? []), ...clauses]);
  for (const [topic, now] of after.values) {
    const was = before.values.get(topic);
    if (was === now) continue;
    const [kind, owner, what] = topic.split("/");
    const box = kind === "box" && layout.boxes[owner];
    if (box && what === "state" && was) {
      for (const part of layout.designs[box.design].parts) {
        const position = now.positions[part.id];
        if (position === was.positions[part.id]) continue;
        const counts = { counter: "counts", magazine: "holds" }[part.kind];
        const move = counts
          ? `${counts} ${parseInt(position)}`
          : part.kind !== "lever" && MOVES[position];
        tell(box, `${nameOf(part)} ${move || `goes to ${position}`}`);
      }
    } else if (box && was) {
      const say = (lamps, others, verb) =>
        lamps
          .filter((lamp) => !others.includes(lamp))
          .map((lamp) => `${lamp.replaceAll("_", " ")} ${verb}`);
      tell(box, ...say(now.lit, was.lit, "lights"), ...say(was.lit, now.lit, "goes out"));
    } else if (kind === "substation" && now.volts !== was?.volts) {
      words.push(now.volts ? `power on at ${now.volts} V` : "power off");
    } else if (kind === "fault") {
      const fault = now.began ?? now.ended[0];
      const name = fault?.part ? `${what}.${fault.part}` : what;
      if (fault && fault.action.do !== "touch")
        words.push(`${name} ${now.began ? faultInWords(fault) : "repaired"}`);
    }
  }
  for (const [name, clauses] of inBoxes) words.push(`${name}: ${clauses.join(", ")}`);
  return words.join("\n") || "currents change";
}
