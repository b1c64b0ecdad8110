// Keeps the page in step with the run, and shows the view that the address names.
import { CabView } from "./cab/view.js";
import { byId, setAttribute } from "./dom.js";
import { Header } from "./header.js";
import { listen } from "./link.js";
import { NetworkView } from "./map/view.js";
import { Run } from "./run.js";
import { Sidebar, showPane } from "./sidebar.js";
import { WiringView } from "./wiring/view.js";

const header = new Header();
let run, sidebar, view, lastCircuit;
let reachable = true;
let stale = true;

function addressed() {
  const [name, id = ""] = location.hash.slice(1).split("/");
  try {
    return [name, decodeURIComponent(id)];
  } catch {
    return [name, ""];
  }
}

/** `leaving` is whether the user has left the present view, rather than the run having begun anew. */
function open(leaving) {
  if (!run) return;
  const { circuits, trams } = run.layout;
  let [name, id] = addressed();
  const circuit = [id, lastCircuit, ...Object.keys(circuits)].find((each) =>
    Object.hasOwn(circuits, each),
  );
  // With only one circuit there is little to see on the map.
  if (!name && Object.keys(circuits).length === 1) name = "wiring";
  if (name === "wiring" ? !circuit : name !== "cab") name = "network";
  const focusLost = byId("stage").contains(document.activeElement);
  const chooserUsed = document.activeElement?.id === "circuit";
  view?.close(leaving);
  document.body.dataset.view = name;
  if (name === "wiring") view = new WiringView(run, (lastCircuit = circuit));
  else if (name === "cab") view = new CabView(run, Object.hasOwn(trams, id) ? id : null);
  else view = new NetworkView(run);
  for (const link of byId("views").children)
    setAttribute(link, "aria-current", link.hash === `#${name}`);
  byId("wiring-link").hidden = !circuit;
  showPane(name === "wiring" ? "recorder" : "events");
  if (focusLost) byId("stage").focus({ preventScroll: true });
  if (chooserUsed) byId("circuit")?.focus();
  stale = true;
}

function take(update) {
  reachable = true;
  if (update.layout) {
    run = new Run(update.layout);
    sidebar = new Sidebar(run);
    header.begin(run);
  }
  if (!run) return;
  run.take(update);
  sidebar.tell(update.lines ?? []);
  if (update.layout) open(false);
  stale ||= Boolean(update.messages);
}

function frame(wall) {
  requestAnimationFrame(frame);
  if (!view) return;
  if (stale) {
    stale = false;
    view.changed();
    sidebar.changed();
  }
  const now = run.now();
  header.tick(now, reachable);
  sidebar.tick(now);
  view.tick(now, wall);
}

for (const tab of byId("pane-tabs").children) {
  tab.onclick = () => {
    showPane(tab.dataset.pane);
    stale = true;
  };
}
addEventListener("hashchange", () => open(true));
listen(take, () => (reachable = false));
requestAnimationFrame(frame);
