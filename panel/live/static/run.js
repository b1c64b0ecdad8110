// The run as the page knows it: the layout, the latest message on each topic, and the time.

const FRAMES_KEPT = 100;
const BREACHES_KEPT = 50;
// Changes this close together are one change, still travelling along the line wires.
const SPREAD_S = 0.0025;
// How long the page's clock runs on by itself without word from the run's.
const LONGEST_GUESS_S = 1;

export class Run {
  latest = new Map();
  /** For each circuit, its recent states: {t, values by topic}, oldest first. */
  frames = new Map();
  breaches = [];
  clock = { t: 0, speed: null, paused: true };
  connected = true;
  #heardAt = 0;
  #shown = 0;
  #circuitsOf = new Map();

  constructor(layout) {
    this.layout = layout;
    for (const circuit of Object.values(layout.circuits)) {
      this.frames.set(circuit.id, []);
      for (const topic of topicsOf(layout, circuit)) {
        this.#circuitsOf.set(topic, [...(this.#circuitsOf.get(topic) ?? []), circuit.id]);
      }
    }
  }

  take({ messages = [], clock, connected }) {
    for (const [topic, payload] of messages) {
      this.latest.set(topic, payload);
      this.#shown = Math.max(this.#shown, payload.t);
      for (const circuit of this.#circuitsOf.get(topic) ?? [])
        this.#record(circuit, topic, payload);
      const [kind, tram, what] = topic.split("/");
      if (kind === "tram" && what === "breach") {
        this.breaches = [...this.breaches.slice(1 - BREACHES_KEPT), { tram, ...payload }];
      }
    }
    if (clock) [this.clock, this.#heardAt] = [clock, performance.now()];
    if (connected !== undefined) this.connected = connected;
  }

  #record(circuit, topic, payload) {
    const frames = this.frames.get(circuit);
    let frame = frames.at(-1);
    if (!frame || payload.t - frame.until > SPREAD_S) {
      frames.push((frame = { t: payload.t, until: payload.t, values: new Map(frame?.values) }));
      if (frames.length > FRAMES_KEPT) frames.shift();
    }
    frame.until = Math.max(frame.until, payload.t);
    frame.values.set(topic, payload);
    frame.revision = (frame.revision ?? 0) + 1;
  }

  get over() {
    return this.clock.state === "finished" || this.clock.state === "failed";
  }

  /** Seconds since the start. It runs smoothly between ticks, and never backwards. */
  now() {
    const { t, speed, paused } = this.clock;
    if (paused || this.over) return (this.#shown = t);
    const waited = Math.min(LONGEST_GUESS_S, (performance.now() - this.#heardAt) / 1000);
    const guess = Math.min(this.layout.duration, t + waited * (speed ?? 0));
    return (this.#shown = Math.max(this.#shown, guess));
  }

  timeOfDay(t, decimals = 0) {
    const text = new Date(Math.round((this.layout.start + t) * 1000)).toISOString();
    return text.slice(11, decimals ? 20 + decimals : 19);
  }

  lit(box) {
    return this.latest.get(`box/${box}/aspect`)?.lit ?? [];
  }

  supply(feed) {
    return this.latest.get(`substation/${feed}/supply`) ?? { volts: this.layout.substations[feed] };
  }

  /** Where a tram's front is on its path, and its speed; or null while it is off the line. */
  whereIs(tram, now) {
    const motion = this.latest.get(`tram/${tram}/motion`);
    if (!motion?.path) return null;
    const elapsed = Math.max(0, now - motion.t);
    const [t, x, v, a] = motion.segments.findLast(([begins]) => begins <= elapsed);
    const dt = elapsed - t;
    const path = this.layout.paths[motion.path];
    return { path, x: motion.x + x + (v + (a * dt) / 2) * dt, speed: v + a * dt };
  }

  tramsOnLine() {
    return Object.keys(this.layout.trams).filter(
      (id) => this.latest.get(`tram/${id}/motion`)?.path,
    );
  }

  placeName(id) {
    const stops = Object.values(this.layout.sections).flatMap((section) => section.stops);
    return this.layout.places[id]?.name ?? stops.find((stop) => stop.id === id)?.name ?? id;
  }
}

export const wiresOf = (layout, circuit) => circuit.cables.flatMap((id) => layout.cables[id].wires);

/** The topics of every fault that can lie in a circuit. */
export function faultTopicsOf(layout, circuit) {
  const contactors = Object.values(layout.contactors).filter(({ box }) =>
    circuit.boxes.includes(box),
  );
  return [
    ...circuit.boxes.map((box) => `fault/box/${box}`),
    ...contactors.map(({ id }) => `fault/contactor/${id}`),
    ...wiresOf(layout, circuit).map(({ id }) => `fault/wire/${id}`),
  ];
}

function topicsOf(layout, circuit) {
  return new Set([
    ...circuit.boxes.flatMap((box) => [`box/${box}/state`, `box/${box}/aspect`]),
    ...circuit.boxes.map((box) => `substation/${layout.boxes[box].feed}/supply`),
    ...wiresOf(layout, circuit).map(({ id }) => `wire/${id}/reading`),
    ...faultTopicsOf(layout, circuit),
  ]);
}
