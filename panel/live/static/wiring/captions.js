// What is written beside a part.
import { shortened, textWidth } from "../dom.js";

const LONGEST = 26;

export const nameOf = (part) => shortened(part.label ?? part.id, LONGEST);

/** A design whose contacts know what the drawing calls the part that moves them. */
export function lettered(design) {
  const brief = (part) => (nameOf(part).includes(part.id) ? part.id : nameOf(part));
  const names = new Map(design.parts.map((part) => [part.id, shortened(brief(part), 16)]));
  return {
    ...design,
    parts: design.parts.map((part) => ({ ...part, moverName: names.get(part.of) })),
  };
}

export function inAmps(amps) {
  const size = Math.abs(amps);
  if (size >= 1000) return `${(size / 1000).toFixed(0)} kA`;
  if (size >= 10) return `${size.toFixed(0)} A`;
  return size >= 0.1 ? `${size.toFixed(2)} A` : `${(size * 1000).toFixed(0)} mA`;
}

/** The fixed fact about a part: its rating, or what closes it. */
export function ratingOf(part) {
  if (part.kind === "contact")
    return shortened(`if ${part.moverName} ${part.when.join(", ")}`, LONGEST);
  const rating = { fuse: part.blows_at, battery: part.volts }[part.kind] ?? part.ohms;
  if (rating === undefined || rating === null) return part.kind;
  const unit = { fuse: "A", battery: "V" }[part.kind] ?? "Ω";
  const figure = typeof rating === "number" ? `${+rating.toFixed(2)} ${unit}` : String(rating);
  const written = figure.replace(/ ?ohms?$/, " Ω");
  return part.kind === "fuse" ? `${written} max` : written;
}

/** The line under a part's name as things stand. */
export function captionOf(part, position, amps, fault) {
  const flowing = amps ? inAmps(amps) : "";
  if (fault) return fault;
  if (part.kind === "counter") return `count ${parseInt(position || "0")}`;
  if (part.kind === "magazine") return `holds ${parseInt(position || part.holds)}`;
  if (position === "blown") return position;
  if (position && !["fuse", "contactor"].includes(part.kind)) {
    return [flowing || (part.between && ratingOf(part)), shortened(position, LONGEST)]
      .filter(Boolean)
      .join(" · ");
  }
  return flowing || ratingOf(part);
}

/** Room for the longest that a part's name and caption can be. */
export function captionWidth(part) {
  const positions =
    part.positions ?? (part.kind === "relay" ? [part.polarised ? "reverse" : "down"] : [""]);
  const captions = positions.flatMap((position) =>
    [0, 0.088].map((amps) => captionOf(part, position, amps)),
  );
  const widths = [...captions, "burnt out"].map((caption) => textWidth(caption, 10.5));
  return Math.ceil(Math.max(textWidth(nameOf(part), 12, 700), ...widths));
}
