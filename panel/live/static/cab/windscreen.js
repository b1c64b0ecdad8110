// The road ahead, in perspective, from what the cab's view says is in sight.
import { setAttribute, shortened, svg } from "../dom.js";
import { face } from "../lamps.js";

const FOCUS = 620;
const EYE = 2.3;
// The motorman stands this far behind the front, and cannot see the road nearer than NEAREST.
const SET_BACK = 3;
const NEAREST = 1.5;
const WIRE = 5.2;
const GAUGE = 0.72;
const OTHER_ROAD = 3.2;
const POINTS = 14;
const SPAN = 32;
const PLOT = 14;
const DAY = 86400;

const point = (across, up, ahead) =>
  `${((FOCUS * across) / ahead).toFixed(1)} ${((FOCUS * (EYE - up)) / ahead).toFixed(1)}`;
const through = (...points) => `M${points.map((each) => point(...each)).join("L")}`;
const scatter = (n) => Math.abs(Math.sin(n * 12.9898) * 43758.5453) % 1;
const shape = (style, d) => svg("path", { class: style, d });

export class Windscreen {
  #layers = Object.fromEntries(
    ["gables", "fronts", "windows", "setts", "rails", "poles", "wires"].map((name) => [
      name,
      shape(name, ""),
    ]),
  );
  #things = svg("g");
  #placed = [];

  constructor(run, tram) {
    Object.assign(this, { run, tram });
    this.element = svg(
      "svg",
      {
        class: "windscreen",
        viewBox: "-480 -270 960 480",
        preserveAspectRatio: "xMidYMid slice",
        role: "img",
        "aria-label": "The road ahead",
      },
      svg(
        "linearGradient",
        { id: "sky", x2: 0, y2: 1 },
        [0, 1].map((offset) => svg("stop", { offset, class: `sky${offset}` })),
      ),
      svg("rect", { x: -2000, y: -500, width: 4000, height: 500, fill: "url(#sky)" }),
      svg("rect", { class: "verge", x: -2000, width: 4000, height: 600 }),
      shape("road", `${through([-6, 0, 900], [9, 0, 900], [9, 0, NEAREST], [-6, 0, NEAREST])}z`),
      Object.values(this.#layers),
      this.#things,
    );
  }

  /** Things are drawn in metres, standing on the road, and scaled by their distance. */
  changed(view) {
    const { length } = this.run.layout.trams[this.tram];
    const things = [
      ...(view?.marks ?? []).map(([kind, name, x]) => ({
        x: kind === "contactor" ? x - length / 2 : x,
        element: Object.hasOwn(THINGS, kind)
          ? THINGS[kind](kind === "signal" ? (view.signals[name] ?? []) : this.run.placeName(name))
          : null,
        stack:
          kind === "signal"
            ? view.marks
                .filter((each) => each[0] === kind && each[2] === x)
                .findIndex((each) => each[1] === name)
            : 0,
      })),
      ...(view?.trams ?? []).map(([name, x, facing]) => ({
        x,
        element: car(name, facing, this.run.layout.trams[name]?.traction === "electric"),
        stack: 0,
      })),
    ];
    this.#placed = things.filter(({ element }) => element).sort((a, b) => b.x - a.x);
    this.#things.replaceChildren(...this.#placed.map(({ element }) => element));
  }

  tick(now, where) {
    const { layout } = this.run;
    const hour = ((layout.start + now) % DAY) / 3600;
    this.element.classList.toggle("night", hour < 5.5 || hour >= 19);
    const eye = where.x - SET_BACK;
    const step = where.path.steps.findLast(({ start }) => start <= where.x) ?? where.path.steps[0];
    const sight = layout.tracks[step.track].sight + SET_BACK;
    const drawn = {
      ...street(eye, Math.max(sight, 120)),
      rails: rails(layout, layout.paths[where.path.variant_of] ?? where.path, eye, sight),
    };
    for (const [name, d] of Object.entries(drawn)) setAttribute(this.#layers[name], "d", d);
    for (const { element, x, stack } of this.#placed) {
      const ahead = x - eye;
      setAttribute(element, "display", ahead > NEAREST ? "inline" : "none");
      if (ahead > NEAREST)
        setAttribute(
          element,
          "transform",
          `translate(${point(0, -0.95 * stack, ahead)})scale(${(FOCUS / ahead / 20).toFixed(4)})`,
        );
    }
  }
}

function* every(spacing, eye, sight) {
  for (let n = Math.floor((eye + sight) / spacing); n * spacing > eye + NEAREST - spacing; n--)
    yield [n, n * spacing - eye];
}

function street(eye, sight) {
  const drawn = {
    gables: "",
    fronts: "",
    windows: "",
    setts: "",
    poles: "",
    wires: through([0, WIRE, NEAREST], [0, WIRE, sight]),
  };
  for (const [n, begins] of every(PLOT, eye, 2 * sight)) {
    for (const across of [-10, 13]) {
      const [near, far, high] = [
        Math.max(NEAREST, begins),
        begins + PLOT,
        4 + 4.5 * scatter(n + across),
      ];
      const out = across + Math.sign(across) * 40;
      // Wound the same way on both sides, so that overlapping walls leave no holes.
      const wall = (...corners) => `${through(...(across < 0 ? corners : corners.reverse()))}z`;
      drawn.gables += wall(
        [out, 0, near],
        [out, high, near],
        [across, high, near],
        [across, 0, near],
      );
      drawn.fronts += wall(
        [across, 0, near],
        [across, high, near],
        [across, high, far],
        [across, 0, far],
      );
      for (let at = begins + 1.5; at < far - 2 && begins < 90; at += 4) {
        if (at > NEAREST)
          drawn.windows += wall(
            [across, 1, at],
            [across, 3, at],
            [across, 3, at + 2],
            [across, 1, at + 2],
          );
      }
    }
  }
  for (const [, ahead] of every(2, eye, 50))
    if (ahead > NEAREST) drawn.setts += through([-1.2, 0, ahead], [1.2, 0, ahead]);
  for (const [, ahead] of every(SPAN, eye, sight)) {
    if (ahead < NEAREST) continue;
    for (const across of [-6.2, 9.2])
      drawn.poles += `${through([across - 0.11, 0, ahead], [across - 0.07, 7, ahead], [across + 0.07, 7, ahead], [across + 0.11, 0, ahead])}z`;
    drawn.wires += through([-6.2, 6.5, ahead], [0, WIRE, ahead], [9.2, 6.5, ahead]);
  }
  return drawn;
}

/** The tram's own road runs straight ahead. In a loop or on double track the other lies to its right. */
function rails(layout, path, eye, sight) {
  const end = path.steps.at(-1).start + path.steps.at(-1).length;
  const alone = (step) => {
    const track = step && layout.tracks[step.track];
    return track?.kind === "loop" ? layout.places[track.of].roads === 1 : track?.kind === "single";
  };
  const roads = [
    [
      [0, eye],
      [0, end],
    ],
  ];
  path.steps.forEach((step, n) => {
    if (alone(step)) return;
    const [before, after] = [n - 1, n + 1].map((m) => (alone(path.steps[m]) ? 0 : OTHER_ROAD));
    const [from, to] = [step.start, step.start + step.length];
    const turn = Math.min(POINTS, step.length / 2);
    roads.push([
      [before, from],
      [OTHER_ROAD, from + turn],
      [OTHER_ROAD, to - turn],
      [after, to],
    ]);
  });
  let d = "";
  for (const road of roads) {
    road.slice(1).forEach(([a1, x1], n) => {
      const [a0, x0] = road[n];
      const [near, far] = [Math.max(x0, eye + NEAREST), Math.min(x1, eye + sight)];
      if (near >= far) return;
      for (const rail of [-GAUGE, GAUGE]) {
        const edge = (x, side) => [
          a0 + ((a1 - a0) * (x - x0)) / (x1 - x0) + rail + side * 0.04,
          0,
          x - eye,
        ];
        d += `${through(edge(near, -1), edge(far, -1), edge(far, 1), edge(near, 1))}z`;
      }
    });
  }
  return d;
}

// In twentieths of a metre, from the middle of the track.
const board = (name) =>
  svg(
    "g",
    {},
    shape("iron", "M-71 0v-52h2v52z"),
    shape("board", "M-96-66h52v15h-52z"),
    svg(
      "text",
      { x: -70, y: -56, "font-size": Math.min(8, 88 / [...shortened(name, 20)].length) },
      shortened(name, 20),
    ),
  );

const THINGS = {
  signal: (lit) =>
    svg(
      "g",
      { class: "head" },
      shape("iron", "M-49.5 0v-80h3v80z"),
      svg("g", { transform: "translate(-48 -82)scale(1.1)" }, face(lit)),
    ),
  contactor: () => svg("g", {}, shape("brass", `M-9 ${-20 * WIRE - 3}h18v5h-18z`)),
  points: () => svg("g", {}, shape("limit", "M-24 0h48v1.2h-48z")),
  stop: board,
  end: board,
};

function car(name, facing, pole) {
  return svg(
    "g",
    {},
    shape("iron", `M-17 0v-8h34v8z${pole ? "M-1-64l1-40h1l1 40z" : ""}`),
    shape("livery", "M-23-6v-26h46v26z"),
    shape("cream", "M-23-32v-26q23-12 46 0v26z"),
    shape("glass", "M-20-35v-18h11v18zM-7-35v-18h14v18zM9-35v-18h11v18z"),
    svg("circle", { class: facing ? "headlamp" : "iron", cy: -25, r: 3.5 }),
    svg("text", { class: "number", y: -10, "font-size": 10 }, shortened(name, 7)),
  );
}
