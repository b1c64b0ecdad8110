// The cab: the road ahead, the controls, and the inspector's remarks. Nothing else of the run shows.
import { button, byId, html, setAttribute, setText, svg } from "../dom.js";
import { aspectInWords, face } from "../lamps.js";
import { send } from "../link.js";
import { cabOf } from "../trams.js";
import { allOf, anyDriver, anyOne, called, capitalised, driverOf, kindOf } from "../vehicles.js";
import { Windscreen } from "./windscreen.js";

const MPH = 0.44704;
const YARD = 0.9144;
const DIAL_MPH = 30;
const CONTROLS = [
  ["power", "Power", "W", "ArrowUp"],
  ["coast", "Off", "C"],
  ["brake", "Brake", "S", "ArrowDown"],
  ["reverse", "Reverse", "R"],
  ["gong", "Gong", "G"],
  ["advise", "Advise tram ahead", "A"],
  ["pole", "Change pole", "P"],
];
const TRAIN_LABELS = { gong: "Whistle", advise: "Advise train ahead" };
const MARKS = { points: "Points", stop: "Stop", end: "Terminus" };

export class CabView {
  #keys = new AbortController();
  #asked = false;
  #view = null;
  #distances = [];
  #remarks = null;
  #offered = null;
  #heard;

  constructor(run, tram) {
    Object.assign(this, { run, tram });
    const { layout } = run;
    if (tram === null) {
      this.choice = html("ul", { class: "fleet" });
      byId("tools").replaceChildren();
      byId("stage").replaceChildren(
        html(
          "div",
          { class: "choosing" },
          html("h2", {}, `Take over a ${anyOne(layout)}`),
          html(
            "p",
            {},
            `You will see only what its ${anyDriver(layout)} can. An inspector rides with you, and points out each breach of the 1937 instructions.`,
          ),
          this.choice,
          html("p", { class: "empty" }, `No ${anyOne(layout)} is on the line just now.`),
        ),
      );
      return;
    }
    this.windscreen = new Windscreen(run, tram);
    this.handover = button("", () => this.#handOver(), { class: "primary", id: "handover" });
    this.message = html("p", { class: "message", role: "status" });
    this.nothing = html("p", { class: "empty" });
    this.sights = html("ul", { class: "sights", "aria-label": "In sight" });
    this.inspector = html("ol", {
      class: "remarks",
      role: "log",
      "aria-label": "The inspector's remarks",
    });
    this.selector = html("div", {
      class: "selector",
      role: "group",
      "aria-label": "Selector switch",
    });
    const labels = kindOf(layout, tram) === "train" ? TRAIN_LABELS : {};
    this.buttons = new Map(
      CONTROLS.map(([control, label, key]) => [
        control,
        button(
          [labels[control] ?? label, html("kbd", { "aria-hidden": true }, key)],
          () => this.#work(control),
          { "data-control": control, "aria-keyshortcuts": key },
        ),
      ]),
    );
    byId("tools").replaceChildren(html("b", {}, capitalised(called(layout, tram))), this.handover);
    byId("stage").replaceChildren(
      html(
        "div",
        { class: "cab" },
        html("div", { class: "window" }, this.windscreen.element, this.message),
        html(
          "div",
          { class: "desk" },
          this.#dial(),
          html("div", { class: "handles" }, [...this.buttons.values()], this.selector),
        ),
        html("section", { class: "ahead" }, html("h2", {}, "In sight"), this.sights, this.nothing),
        html(
          "section",
          { class: "inspector" },
          html("h2", {}, "The inspector"),
          this.inspector,
          html(
            "p",
            { class: "empty" },
            "No breach so far. Go only on your own green. Under the Ballarat signals, wait for a dark box and take the contactor at 6 mph with power off.",
          ),
        ),
      ),
    );
    addEventListener("keydown", (event) => this.#press(event), { signal: this.#keys.signal });
  }

  #dial() {
    const at = (mph, r) => [
      -r * Math.cos((Math.PI * mph) / DIAL_MPH),
      -r * Math.sin((Math.PI * mph) / DIAL_MPH),
    ];
    const figures = [0, 6, 12, 18, 24, 30].flatMap((mph) => [
      svg("path", { class: "tick", d: `M${at(mph, 50)}L${at(mph, 44)}` }),
      svg("text", { x: at(mph, 35)[0], y: at(mph, 35)[1] + 3 }, String(mph)),
    ]);
    this.needle = svg("path", { class: "pointer", d: "M6 0H-46" });
    this.speed = svg("text", { class: "speed", id: "speed", y: 20 });
    return svg(
      "svg",
      { class: "dial", viewBox: "-58 -56 116 82", role: "img", "aria-label": "Speed" },
      svg("path", { class: "tick", d: "M-50 0a50 50 0 0 1 100 0" }),
      svg("path", { class: "slow", d: `M-50 0A50 50 0 0 1 ${at(6, 50)}` }),
      figures,
      this.needle,
      this.speed,
    );
  }

  get #driven() {
    return Boolean(this.#view?.driven);
  }

  #drive(control, position) {
    return send({ do: "drive", target: this.tram, control, position });
  }

  async #handOver() {
    const taking = !this.#driven && !this.#asked;
    // Nobody can drive at ten times life.
    if (taking && !(this.run.clock.speed && this.run.clock.speed <= 1))
      send({ do: "pace", speed: 1 });
    if (await this.#drive(taking ? "take" : "release")) this.#asked = taking && !this.#driven;
  }

  #work(control, position) {
    if (!this.#driven) return;
    if (control === "gong" && kindOf(this.run.layout, this.tram) === "tram") ring();
    this.#drive(control, position);
  }

  #press(event) {
    if (
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      event.repeat ||
      event.target.matches?.("select")
    )
      return;
    const found = CONTROLS.find(
      ([, , letter, arrow]) => event.key.toUpperCase() === letter || event.key === arrow,
    );
    if (!found || !this.#driven) return;
    event.preventDefault();
    this.#work(found[0]);
  }

  changed() {
    if (this.tram === null) return this.#listTrams();
    const { run, tram } = this;
    const view = run.latest.get(`tram/${tram}/view`);
    if (view !== this.#view) this.#look(view);
    const [, box] = view?.marks?.find(([kind]) => kind === "selector") ?? [];
    const levers = Object.values(run.latest.get(`box/${box}/state`)?.positions ?? {});
    for (const each of this.selector.querySelectorAll("button"))
      setAttribute(each, "aria-pressed", levers.includes(each.textContent));
    const word = run.latest.get(`tram/${tram}/word`);
    this.#heard = word?.says === "understood" ? word : null;
    const remarks = run.breaches.filter((each) => each.tram === tram);
    const shown = this.#remarks ?? [];
    for (const remark of remarks.filter((each) => !shown.includes(each))) {
      this.inspector.prepend(
        html(
          "li",
          {},
          html("time", {}, run.timeOfDay(remark.t)),
          html("b", {}, remark.what),
          html("span", {}, remark.rule),
        ),
      );
    }
    while (this.inspector.children.length > remarks.length) this.inspector.lastChild.remove();
    this.#remarks = remarks;
  }

  #look(view) {
    const { layout } = this.run;
    const others = allOf(layout);
    this.#view = view;
    if (this.#driven) this.#asked = false;
    this.windscreen.changed(view);
    setText(
      this.nothing,
      this.#driven
        ? "Nothing but the road."
        : `Signals, contactors${others.includes(" and ") ? "," : " and"} ${others} are listed here while you drive.`,
    );
    const pressed = {
      [view?.handle]: true,
      reverse: view?.reversed,
      gong: view?.gong,
      pole: view?.pole_changed,
    };
    for (const [control, element] of this.buttons) {
      setAttribute(element, "aria-disabled", !this.#driven);
      if (control !== "advise")
        setAttribute(element, "aria-pressed", this.#driven && Boolean(pressed[control]));
    }
    const positions = view?.selector ?? [];
    if (String(positions) !== this.#offered) {
      this.#offered = String(positions);
      const buttons = positions.map((position) =>
        button(position, () => this.#work("selector", position)),
      );
      this.selector.replaceChildren(
        ...(buttons.length ? [html("span", {}, "Selector"), ...buttons] : []),
      );
    }
    const sights = [
      ...(view?.marks ?? []).map(([kind, name, x]) => ({
        x,
        kind,
        words: this.#describe(kind, name, view),
      })),
      ...(view?.trams ?? []).map(([name, x, facing]) => ({
        x,
        kind: "tram",
        words: [
          `${capitalised(called(layout, name))}, ${facing ? "facing you" : "going your way"}`,
        ],
      })),
    ].sort((a, b) => (b.kind === "signal") - (a.kind === "signal") || a.x - b.x);
    this.#distances = sights.map(({ x, kind, words }) => {
      const figure = html("output", { "aria-live": "off" });
      return { x, figure, row: html("li", { "data-kind": kind }, words, figure) };
    });
    this.sights.replaceChildren(...this.#distances.map(({ row }) => row));
  }

  #describe(kind, name, view) {
    const { layout } = this.run;
    if (kind === "contactor")
      return [`${layout.contactors[name]?.part.replaceAll("_", " ") ?? ""} contactor`];
    if (kind === "selector") return [layout.boxes[name].name];
    if (kind !== "signal")
      return [
        `${MARKS[kind] ?? kind}${kind === "points" ? " to" : ":"} ${this.run.placeName(name)}`,
      ];
    const lit = view.signals[name] ?? [];
    const head = svg(
      "svg",
      { class: "head", viewBox: "-13 -13 26 26", width: 44, height: 44 },
      face(lit),
    );
    return [
      head,
      html(
        "span",
        {},
        html("b", {}, aspectInWords(lit)),
        html("small", {}, layout.boxes[name].name),
      ),
    ];
  }

  #listTrams() {
    const { run } = this;
    const trams = run
      .tramsOnLine()
      .map((id) => [id, run.placeName(run.whereIs(id, 0).path.halts.at(-1).place)]);
    if (String(trams) === this.#offered) return;
    this.#offered = String(trams);
    const focused = document.activeElement?.hash;
    this.choice.replaceChildren(
      ...trams.map(([id, bound]) =>
        html("li", {}, html("a", { href: cabOf(id) }, html("b", {}, id), `for ${bound}`)),
      ),
    );
    [...this.choice.querySelectorAll("a")].find((link) => link.hash === focused)?.focus();
  }

  tick(now) {
    if (this.tram === null) return;
    const where = this.run.whereIs(this.tram, now);
    const mph = Math.abs(where?.speed ?? 0) / MPH;
    setText(this.handover, this.#driven || this.#asked ? "Hand back" : "Take over");
    const railway = Boolean(where) && onRailway(this.run.layout, where.path);
    this.handover.disabled = railway;
    setText(
      this.message,
      railway
        ? "You can only ride along here: the cab is for tramway signals, and this route has railway ones."
        : this.#news(where, now),
    );
    setText(this.speed, `${mph.toFixed(0)} mph${this.#view?.reversed ? " back" : ""}`);
    setAttribute(
      this.needle,
      "transform",
      `rotate(${((180 * Math.min(mph, DIAL_MPH)) / DIAL_MPH).toFixed(1)})`,
    );
    if (!where) return;
    this.windscreen.tick(now, where);
    for (const { x, figure } of this.#distances) {
      const yards = Math.round((x - where.x) / YARD);
      setText(figure, yards < 0 ? `${-yards} yd back` : `${yards} yd`);
    }
  }

  #news(where, now) {
    const { doing } = this.run.latest.get(`tram/${this.tram}/status`) ?? {};
    const { layout } = this.run;
    const kind = kindOf(layout, this.tram);
    if (!where) return `This ${kind} is off the line.`;
    if (!this.#driven)
      return this.#asked
        ? "The controls are yours when its next trip begins."
        : `The ${kind === "train" ? "driver has the controls" : "motorman is driving"}. Take over to see the signals.`;
    if (!this.#view.power)
      return (
        {
          wrecked: "You have collided.",
          dewired: "The pole has left the wire.",
          held: "You are told to wait.",
          failed: `The ${kind} has broken down.`,
        }[doing] ?? "The power is off."
      );
    if (this.run.clock.paused) return "The run is paused.";
    if (!this.#heard || now - this.#heard.t >= 10) return "";
    const { speaker } = this.#heard;
    return `The ${driverOf(kindOf(layout, speaker))} of ${called(layout, speaker)} has understood.`;
  }

  /** A tram is not left running with nobody at the controls. */
  close(leaving) {
    this.#keys.abort();
    if (leaving && (this.#driven || this.#asked) && !this.run.over) this.#drive("release");
  }
}

function onRailway({ tracks, sections, circuits }, path) {
  const crossed = path.steps
    .map(({ track }) => tracks[track])
    .filter(({ kind }) => kind !== "loop");
  return crossed.some(({ of }) => circuits[sections[of].circuit]?.drivable === false);
}

let audio;

function ring() {
  audio ??= new AudioContext();
  for (const [pitch, loudness] of [
    [880, 0.2],
    [2210, 0.08],
  ]) {
    const [tone, gain] = [
      new OscillatorNode(audio, { frequency: pitch }),
      new GainNode(audio, { gain: loudness }),
    ];
    gain.gain.setTargetAtTime(0, audio.currentTime, 0.2);
    tone.connect(gain).connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + 1.5);
  }
}
