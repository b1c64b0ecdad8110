// What to call a run's vehicles: each is a tram or a train.

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

export const kindOf = (layout, id) => layout.trams[id]?.kind ?? "tram";

/** "tram 3", "train goods". */
export const called = (layout, id) => `${kindOf(layout, id)} ${id}`;

export const driverOf = (kind) => (kind === "train" ? "driver" : "motorman");

/** The kinds that there are, trams first. */
function kinds(layout) {
  const found = new Set(Object.values(layout.trams).map(({ kind }) => kind));
  return found.has("train") ? ["tram", "train"].filter((kind) => found.has(kind)) : ["tram"];
}

/** "tram", "train" or "tram or train". */
export const anyOne = (layout) => kinds(layout).join(" or ");

/** "trams", "trains" or "trams and trains". */
export const allOf = (layout) =>
  kinds(layout)
    .map((kind) => `${kind}s`)
    .join(" and ");

/** The word for whoever drives any of them. */
export const anyDriver = (layout) => driverOf(kinds(layout).at(-1));
