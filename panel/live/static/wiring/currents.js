// What flows in each run of wire in one frame of a circuit, and which named path it belongs to.

// Less than this is leakage or rounding, and is not drawn.
const LEAST_AMPS = 0.001;
const USUAL = ["setting", "operating", "restoring"];

/** The circuit's named paths, in the order in which they claim a part that they share. */
export function pathsOf(layout, circuit) {
  const designs = circuit.boxes.map((box) => layout.designs[layout.boxes[box].design]);
  const names = [...new Set(designs.flatMap((design) => Object.keys(design.paths)))];
  return [
    ...USUAL.filter((name) => names.includes(name)),
    ...names.filter((name) => !USUAL.includes(name)),
  ];
}

/** A path's colour and line, from 0 to 5. The first three are those of the 1938 drawing. */
export function styleOf(paths, name) {
  if (USUAL.includes(name)) return USUAL.indexOf(name);
  if (name === undefined) return paths.length ? "other" : 1;
  const free = [0, 1, 2, 3, 4, 5].filter((style) => !paths.includes(USUAL[style]));
  return free[paths.filter((each) => !USUAL.includes(each)).indexOf(name) % free.length];
}

export class Currents {
  #leads = new Map();

  constructor(layout, sheet, paths, frame) {
    Object.assign(this, { layout, paths, frame });
    // A path is at work when current flows in a part that belongs to it alone.
    this.active = new Set();
    for (const plan of sheet.boxes) {
      for (const { part } of plan.parts) {
        const own = this.pathsThrough(plan, part);
        if (own.length === 1 && this.through(plan, part)) this.active.add(own[0]);
      }
    }
    for (const plan of sheet.boxes) for (const node of plan.nodes) this.#balance(plan, node);
    for (const { ends } of [...sheet.wires, ...sheet.wires.toReversed()]) {
      const flows = ends.map(({ lead }) => this.#leads.get(lead));
      for (const flow of flows) flow.path ??= flows.find(({ path }) => path)?.path;
    }
  }

  pathsThrough(plan, part) {
    const { paths } = this.layout.designs[plan.box.design];
    return this.paths.filter((name) => Object.hasOwn(paths, name) && paths[name].includes(part.id));
  }

  /** From a part's first node to its second. */
  through(plan, part) {
    return significant(this.frame.values.get(`box/${plan.box.id}/state`)?.amps[part.id]);
  }

  /** {amps, path} along a run, in the order of its points. */
  along(plan, run) {
    if (run.strand) return this.down(plan, run.strand);
    if (run.lead) return this.outOf(run.lead);
    const [behind, beyond] = [run.behind, run.beyond].map((taps) =>
      taps.map((tap) => this.#tapped(plan, tap)),
    );
    const sides = [this.#foremost(behind), this.#foremost(beyond)];
    const amps = significant(behind.reduce((sum, flow) => sum + flow.amps, 0));
    const fed = sides[amps > 0 ? 1 : 0];
    return { amps, path: fed && this.paths.findLast((name) => sides.includes(name)) };
  }

  outOf(lead) {
    return this.#leads.get(lead);
  }

  down(plan, strand) {
    const [{ part, sign }] = strand.items;
    if (!part) {
      const hanging = plan.nodes[strand.top].trolley;
      const { amps, path } = this.outOf(
        plan.nodes[hanging ? strand.bottom : strand.top].taps.find((tap) => tap.lead).lead,
      ) ?? { amps: 0 };
      return { amps: hanging ? amps : -amps, path };
    }
    const own = strand.items.flatMap((item) => this.pathsThrough(plan, item.part));
    const path = this.paths.find((name) => own.includes(name) && this.active.has(name));
    return {
      amps: sign * this.through(plan, part),
      path: path ?? (own.includes("operating") ? "operating" : own[0]),
    };
  }

  #tapped(plan, { strand, lead, into }) {
    const { amps, path } = strand ? this.down(plan, strand) : this.outOf(lead);
    return { amps: amps * into, path };
  }

  #foremost(flows) {
    return this.paths.find((name) => flows.some(({ amps, path }) => amps && path === name));
  }

  /** A wire is metered at its `from` end. At the other, a fault may have taken some of the current. */
  #balance(plan, node) {
    const leads = node.taps.filter((tap) => tap.lead).map((tap) => tap.lead);
    const inside = node.taps
      .filter((tap) => tap.strand?.items[0].part)
      .map((tap) => this.#tapped(plan, tap));
    const path = this.#foremost(inside);
    let spare = inside.reduce((sum, { amps }) => sum + amps, 0);
    for (const lead of leads) {
      const amps =
        significant(this.frame.values.get(`wire/${lead.wire}/reading`)?.amps) *
        (lead.atFrom ? 1 : -1);
      this.#leads.set(lead, { amps, path });
      spare -= amps;
    }
    const faulty = leads.find(
      (lead) => !lead.atFrom && this.frame.values.get(`fault/wire/${lead.wire}`)?.active.length,
    );
    const unmetered = leads.filter((lead) => !lead.atFrom);
    const doubtful = faulty ?? (unmetered.length === 1 ? unmetered[0] : null);
    if (doubtful && node.name !== undefined) {
      this.outOf(doubtful).amps = significant(this.outOf(doubtful).amps + spare);
    }
  }
}

export const significant = (amps) => (Math.abs(amps) >= LEAST_AMPS ? amps : 0);
