// What can be done to a wire or a part, and what a fault is called once it is in force.

const STATES = {
  break: "broken",
  ground: "grounded",
  cross: "crossed",
  leak: "leaking",
  delay: "delayed",
  lose: "losing messages",
  burn: "burnt out",
  blow: "blown",
  stick: "stuck",
  weld: "welded",
  miss: "missing",
  bounce: "bouncing",
  dewire: "dewired",
  fail: "failed",
  hold: "held",
  speed: "speeding",
  pass_red: "ignoring reds",
  forget: "forgetful",
  low_voltage: "sagging",
  touch: "by hand",
};

const DEEDS = {
  lamp: { burn: "Burn it out" },
  fuse: { blow: "Blow it" },
  relay: { stick: "Stick it where it stands", weld: "Weld it when it picks up" },
  contactor: {
    touch: "Close it by hand",
    stick: "Stick it closed",
    miss: "Make it miss",
    bounce: "Make it bounce",
  },
  wire: { break: "Break it", ground: "Ground it", leak: "Make it leak" },
  tram: {
    hold: "Hold it",
    dewire: "Dewire it",
    fail: "Make it break down",
    pass_red: "Make it ignore reds",
  },
};

export const faultInWords = ({ action }) => STATES[action.do] ?? action.do.replaceAll("_", " ");

/** [label, command] for each thing that can be done to a target of this kind. */
export function deedsFor(kind, target) {
  if (!Object.hasOwn(DEEDS, kind)) return [];
  const deeds = { ...DEEDS[kind], repair: "Repair it" };
  return Object.entries(deeds).map(([verb, label]) => [label, { do: verb, target }]);
}
