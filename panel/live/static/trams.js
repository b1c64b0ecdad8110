// A tram's doings in a few words, and what can be done to one.
import { deedsFor } from "./faults.js";
import { offer } from "./menu.js";

const DOINGS = {
  duplicate: "following as a duplicate",
  caution: "at caution",
  piloted: "following a pilot",
  waiting_red: "waiting at a red",
  waiting_green: "waiting at another's green",
  waiting_oncoming: "waiting for an oncoming tram",
  waiting_behind: "waiting behind a tram",
  waiting_room: "waiting for room",
  waiting_pilot: "waiting for a pilot",
  waiting_authority: "waiting for authority",
  consulting: "consulting the timetable",
  driven: "driven from the cab",
  passing_red: "passing a red",
  facing: "facing another tram",
};

export function doingInWords({ doing = "running" } = {}) {
  return DOINGS[doing] ?? doing.replaceAll("_", " ");
}

export const cabOf = (tram) => `#cab/${encodeURIComponent(tram)}`;

export function offerTram(event, tram) {
  offer(event, `tram ${tram}`, [
    ["Ride in its cab", () => (location.hash = cabOf(tram))],
    ...deedsFor("tram", tram),
  ]);
}
