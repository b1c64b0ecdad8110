// Every colour of lamp has a shape of its own, so that an aspect never rests on colour alone.
import { svg } from "./dom.js";

const SHAPES = {
  red: "M-5-5h10v10h-10zM-3.6-1.1v2.2h7.2v-2.2z",
  green: "M0-5.8L6 4.8H-6z",
  green_left: "M-5.8 0L4.8-6V6z",
  green_right: "M5.8 0L-4.8-6V6z",
  yellow: "M0-6L6 0L0 6L-6 0z",
};

export const colourOf = (lamp) =>
  ["red", "green", "yellow"].find((colour) => lamp.includes(colour)) ?? "white";

/** A lit lamp, about 12 units across. A white one bears the initial of its name's last word. */
export function glyph(lamp, transform) {
  if (colourOf(lamp) === "white") {
    const [initial = ""] = lamp.split("_").at(-1).toUpperCase();
    return svg(
      "g",
      { class: "glyph white", transform },
      svg("circle", { r: 6 }),
      svg("text", { y: 3.3 }, initial),
    );
  }
  const d = Object.hasOwn(SHAPES, lamp) ? SHAPES[lamp] : SHAPES[colourOf(lamp)];
  return svg("path", { class: `glyph ${colourOf(lamp)}`, d, transform });
}

/** What a signal box shows: its lit lamps side by side, or a dark lens. */
export function face(lit) {
  const half = 8 + 4 * Math.max(0, lit.length - 1);
  const size = lit.length > 1 ? 0.8 : 1;
  return [
    lit.length > 0 && svg("circle", { class: `halo ${colourOf(lit[0])}`, r: 13 }),
    svg("rect", { class: "case", x: -half, y: -8, width: 2 * half, height: 16, rx: 4 }),
    lit.length === 0 && svg("circle", { class: "lens", r: 3.5 }),
    ...lit.map((lamp, n) =>
      glyph(lamp, `translate(${(n - (lit.length - 1) / 2) * 10})scale(${size})`),
    ),
  ].filter(Boolean);
}

export const aspectInWords = (lit) => lit.join(" and ").replaceAll("_", " ") || "dark";
