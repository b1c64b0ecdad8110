// Across the top: the scenario, the clock and its controls, and word of anything amiss.
import { byId, html, setAttribute, setText } from "./dom.js";
import { post, send } from "./link.js";

const PACES = [0.1, 0.5, 1, 2, 5, 10, 30, 60, 300];
const STATES = {
  waiting: "Waiting for its workers",
  finished: "The run is over",
  stopped: "The run has been stopped",
  failed: "The run has failed",
};

export class Header {
  #speed;
  #current = "";

  constructor() {
    byId("pause").onclick = () =>
      this.run?.over
        ? this.#choose(this.#current)
        : send({ do: this.run?.clock.paused ? "resume" : "pause" });
    byId("step").onclick = () => send({ do: "step" });
    byId("pace").onchange = ({ target }) => send({ do: "pace", speed: Number(target.value) });
    // A list is stepped through with the arrow keys, so choosing alone starts nothing.
    byId("start").onclick = () => this.#choose(byId("scenario").value);
    byId("scenario").onchange = () => this.#labelStart();
  }

  #choose(name) {
    post("scenario", { name });
  }

  #labelStart() {
    setText(byId("start"), byId("scenario").value === this.#current ? "Restart" : "Start");
  }

  async begin(run) {
    this.run = run;
    document.title = `${run.layout.name} · Trolleywire`;
    setText(byId("name"), run.layout.name);
    setText(byId("note"), run.layout.note);
    const listing = await fetch("scenarios")
      .then((answer) => answer.json())
      .catch(() => null);
    if (!listing) return;
    byId("scenario").replaceChildren(
      ...listing.names.map((name) => html("option", { value: name }, name)),
    );
    byId("scenario").value = this.#current = listing.current;
    setText(byId("description"), listing.description);
    this.#labelStart();
  }

  tick(now, reachable) {
    const { clock, connected, over } = this.run;
    setText(byId("clock"), this.run.timeOfDay(now));
    setText(byId("pause"), over ? "Run again" : clock.paused ? "Resume" : "Pause");
    setAttribute(byId("step"), "aria-disabled", over);
    const hurrying = (clock.speed ?? Infinity) > PACES.at(-1) && !clock.paused ? "Hurrying on" : "";
    const trouble = !reachable
      ? "The server is out of reach. Trying again"
      : !connected
        ? "The broker is away. Trying again"
        : "";
    setText(byId("state"), trouble || (STATES[clock.state] ?? hurrying));
    if (clock.speed === this.#speed) return;
    this.#speed = clock.speed;
    const paces = [...new Set([...PACES, clock.speed ?? 1])].sort((a, b) => a - b);
    byId("pace").replaceChildren(
      ...paces.map((pace) => html("option", { value: pace }, `${pace}×`)),
    );
    byId("pace").value = clock.speed ?? "";
  }
}
