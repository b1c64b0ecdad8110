// A tram's doings in a few words, and what can be done to one.
import { deedsFor } from "./faults.js";
import { offer } from "./menu.js";
import { called, kindOf } from "./vehicles.js";

const DOINGS = {
  duplicate: "following as a duplicate",
  caution: "at caution",
  waiting_red: "waiting at a red",
  waiting_green: "waiting at another's green",
  waiting_room: "waiting for room",
  waiting_authority: "waiting for authority",
  consulting: "consulting the timetable",
  driven: "driven from the cab",
  passing_red: "passing a red",
  on_order: "at caution, on a written order",
  lifted: "taken off the line",
};

export function doingInWords(run, id) {
  const { doing = "running", other, section } = run.latest.get(`tram/${id}/status`) ?? {};
  const [own, others] = [id, other ?? id].map((each) => kindOf(run.layout, each));
  const pilot = own === "train" ? "pilotman" : "pilot";
  const hold = [section && ` short of ${section}`, other && ` for ${called(run.layout, other)}`];
  const words = {
    ...DOINGS,
    piloted: `following a ${pilot}`,
    waiting_pilot: `waiting for a ${pilot}`,
    waiting_oncoming: `waiting for an oncoming ${others}`,
    waiting_behind: `waiting behind a ${others}`,
    facing: `facing ${own === others ? "another" : "a"} ${others}`,
    held_back: `held by the traffic office${hold.join("")}`,
  };
  return words[doing] ?? doing.replaceAll("_", " ");
}

export const cabOf = (tram) => `#cab/${encodeURIComponent(tram)}`;

export function offerTram(event, layout, tram) {
  offer(event, called(layout, tram), [
    ["Ride in its cab", () => (location.hash = cabOf(tram))],
    ...deedsFor("tram", tram),
  ]);
}
