// One time scale and one scroll position for every chart, and their time axes.
const start = Number(document.body.dataset.start);
const duration = Number(document.body.dataset.duration);
const scrollers = [...document.querySelectorAll(".scroller")];
const STEPS = [
  0.1, 0.5, 1, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200, 86400,
];
const MOST_ZOOM = Math.min(4096, Math.max(1, duration / 2));
let zoom = 1;
let from = 0;
let labelling;
let unfolding;

function timeOfDay(t, step) {
  const text = new Date(Math.round(t * 10) * 100).toISOString();
  const day = duration > 86400 ? `day ${Math.floor(t / 86400) + 1} ` : "";
  return day + text.slice(11, step < 1 ? 21 : step < 60 ? 19 : 16);
}

// A view is `shown` seconds from `from`, in `width` pixels, on a sheet that begins at `origin`.
function drawAxis(sheet, { from, shown, width, origin }) {
  const least = (shown * (duration > 86400 ? 110 : 72)) / width;
  const step = STEPS.find((each) => each >= least) ?? least;
  const ticks = [];
  const until = start + Math.min(duration, from + shown);
  for (let n = Math.ceil((start + from) / step); n * step < until; n++) {
    const room = ((start + from + shown - n * step) * width) / shown;
    const tick = document.createElement("span");
    tick.style.left = `${((n * step - start - origin) * width) / shown}px`;
    const text = timeOfDay(n * step, step);
    tick.textContent = room > 4 + 6 * text.length ? text : "";
    ticks.push(tick);
  }
  sheet.querySelector(".axis").replaceChildren(...ticks);
}

function show(leader) {
  const views = [];
  const unfolded = scrollers.filter((each) => each.closest("details")?.open ?? true);
  for (const [scroller, width] of unfolded.map((each) => [each, each.clientWidth])) {
    if (!width) continue;
    if (scroller !== leader) {
      scroller.scrollLeft = (from / duration) * zoom * width;
      scroller.placedAt = scroller.scrollLeft;
    }
    const view = { from, shown: duration / zoom, width, origin: 0 };
    drawAxis(scroller, view);
    views.push([scroller, view]);
  }
  // Names take longer to place, so while a chart is being scrolled they wait for it to rest.
  const label = () => views.forEach(([scroller, view]) => placeLabels(scroller, view));
  clearTimeout(labelling);
  if (leader) labelling = setTimeout(label, 80);
  else label();
  const ends = [from, from + duration / zoom].map((t) => timeOfDay(start + t, 1));
  document.getElementById("shown").textContent = ends.join(" to ");
}

function zoomTo(wanted, middle = from + duration / zoom / 2) {
  zoom = Math.min(MOST_ZOOM, Math.max(1, wanted));
  from = Math.min(duration - duration / zoom, Math.max(0, middle - duration / zoom / 2));
  document.documentElement.style.setProperty("--zoom", zoom);
  show();
}

for (const scroller of scrollers) {
  scroller.addEventListener("scroll", () => {
    if (scroller.scrollLeft === scroller.placedAt) return;
    scroller.placedAt = undefined;
    from = (scroller.scrollLeft / scroller.scrollWidth) * duration;
    show(scroller);
  });
  scroller.addEventListener("dblclick", (event) => {
    const share = (event.clientX - scroller.getBoundingClientRect().left) / scroller.clientWidth;
    zoomTo(zoom * 4, from + (share * duration) / zoom);
  });
}
document.getElementById("closer").onclick = () => zoomTo(zoom * 2);
document.getElementById("wider").onclick = () => zoomTo(zoom / 2);
document.getElementById("whole").onclick = () => zoomTo(1);
document.addEventListener("toggle", () => {
  cancelAnimationFrame(unfolding);
  unfolding = requestAnimationFrame(() => show());
}, true);
document.addEventListener("click", ({ target }) => {
  if (target.matches(".mark")) document.querySelector(target.hash).closest("details").open = true;
});
addEventListener("resize", () => show());
document.getElementById("by-trip")?.addEventListener("change", () => show());
document.addEventListener("pointerover", ({ target }) => {
  for (const each of document.querySelectorAll(".picked")) each.classList.remove("picked");
  if (!target.matches("path[data-trip]")) return;
  for (const each of target.parentNode.querySelectorAll("path[data-trip]")) {
    if (each.dataset.trip === target.dataset.trip) each.classList.add("picked");
  }
});

// It opens at the first departure, showing as much as the first graph has room for.
function openView() {
  const graph = document.querySelector(".chart[data-scale]");
  const busy = graph && busyTime(document);
  if (!busy) return zoomTo(1);
  const legible = graph.dataset.scale * graph.querySelector(".scroller").clientWidth;
  const shown = Math.min(busy.to - busy.from, legible);
  zoomTo(duration / shown, busy.from + shown / 2);
}

// The time in which anything moves on some graphs, with a margin. A short run is shown whole.
function busyTime(graphs) {
  let [first, last] = [Infinity, -Infinity];
  for (const path of graphs.querySelectorAll("path[data-trip]")) {
    const points = pointsOf(path);
    [first, last] = [Math.min(first, points[0][0]), Math.max(last, points.at(-1)[0])];
  }
  if (first >= last) return null;
  if (last - first > duration / 4 && duration <= 3600) return { from: 0, to: duration };
  const margin = Math.min(300, (last - first) / 10);
  return { from: Math.max(0, first - margin), to: Math.min(duration, last + margin) };
}
openView();
