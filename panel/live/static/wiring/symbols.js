// The symbol for each kind of part, upright, with its pins 14 units above and below its centre.
// The style sheet moves whatever is `moving`, by the part's data-position.
import { svg } from "../dom.js";
import { colourOf, glyph } from "../lamps.js";

const line = (d, style = "conductor") => svg("path", { class: style, d });
const ring = (cy, r = 2.2, cx = 0) => svg("circle", { class: "stud", cx, cy, r });
const moving = (kind, ...children) => svg("g", { class: `moving ${kind}` }, children);

function teeth(count) {
  const corners = Array.from({ length: count }, (_, n) => (2 * Math.PI * n) / count).flatMap(
    (angle) =>
      [11, 15].map(
        (r) => `${(r * Math.cos(angle)).toFixed(1)} ${(r * Math.sin(angle)).toFixed(1)}`,
      ),
  );
  return `M${corners.join("L")}z`;
}

const SYMBOLS = {
  resistor: () => [line("M0-14v2l6 2l-12 4l12 4l-12 4l12 4l-12 4l6 2v2")],
  fuse: () => [
    line("M0-14v3M0 14v-3"),
    line("M0-8c9 3 5 7 0 8s-9 5 0 8", "conductor element"),
    ring(-9.5),
    ring(9.5),
  ],
  battery: (_, sign) => [
    svg("g", { transform: `scale(1 ${sign})` }, [
      line("M0-14v6M-11-8h22M-11 3h22M0 8v6"),
      line("M-5-2.5h10M-5 8h10", "conductor heavy"),
      line("M-21-11h6m-3-3v6", "fine"),
    ]),
  ],
  lamp: (part) => {
    const name = part.shows ?? part.id;
    return [
      svg("circle", { class: `glow ${colourOf(name)}`, r: 24 }),
      line("M0-14v3M0 14v-3"),
      svg("circle", { class: "conductor bulb", r: 11 }),
      line("M-7.7-7.7L7.7 7.7M7.7-7.7L-7.7 7.7", "fine element"),
      glyph(name, "scale(1.25)"),
    ];
  },
  relay: (part) => [
    line("M0-14v2" + "a5.5 3 0 1 1 0 6".repeat(4) + "v2"),
    ...(part.polarised
      ? [
          line("M-29-9q11-7 22 0M-18-15v4", "fine"),
          moving("needle", line("M-18 11V-9", "iron")),
          ring(11, 2.2, -18),
        ]
      : [
          line("M-7-13V5", "iron core"),
          moving("armature", line("M-27 9.5H-5", "iron")),
          ring(9.5, 2.2, -27),
        ]),
  ],
  contact: () => [
    line("M0-14v3M0 14v-3"),
    moving("blade", line("M0 9V-10", "conductor heavy")),
    ring(-9.5),
    ring(9.5),
  ],
  contactor: () => [
    line("M0-14v7M0 14v-7"),
    line("M-10-7h20M-10 7h20", "conductor heavy"),
    moving(
      "wheel",
      svg("circle", { class: "conductor", r: 5.5 }),
      svg("circle", { class: "stud", r: 1.2 }),
    ),
  ],
  lever: () => [
    line("M-21-3q14-12 28 0", "fine"),
    moving("handle", line("M-7 13V-10", "iron"), ring(-12, 3.2, -7)),
    ring(13, 2.2, -7),
  ],
  magazine: () => [
    line("M-17-14v28h20v-28", "fine"),
    line("M-13 9h12M-13 3h12M-13-3h12", "iron tokens"),
  ],
  counter: () => [
    svg(
      "g",
      { transform: "translate(-5)" },
      moving("ratchet", line(teeth(16), "fine"), line("M0 0V-9", "iron")),
      ring(0),
    ),
  ],
};

const block = () => [line("M0-14v3M0 14v-3"), line("M-12-11h24v22h-24z")];

export const symbolOf = (part, sign) =>
  (Object.hasOwn(SYMBOLS, part.kind) ? SYMBOLS[part.kind] : block)(part, sign);

export const EARTH = "M-9 0h18M-5.5 3.5h11M-2 7h4";

/** How far round a lever's handle or a counter's wheel stands, in degrees. */
export function turnOf(part, position) {
  if (part.kind === "counter") return 22.5 * parseInt(position ?? "0");
  if (!part.positions) return 0;
  return -35 + (70 * Math.max(0, part.positions.indexOf(position))) / (part.positions.length - 1);
}
