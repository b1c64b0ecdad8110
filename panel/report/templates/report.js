// One time scale and one scroll position for every chart, and their time axes.
const start = Number(document.body.dataset.start);
const duration = Number(document.body.dataset.duration);
const scrollers = [...document.querySelectorAll(".scroller")];
const STEPS = [
  0.1, 0.5, 1, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200, 86400,
];
const MOST_ZOOM = Math.min(4096, Math.max(1, duration / 2));
const FIRST_SHOWN = 3 * 3600;
let zoom = 1;
let from = 0;

function timeOfDay(t, step) {
  const text = new Date(Math.round(t * 10) * 100).toISOString();
  const day = duration > 86400 ? `day ${Math.floor(t / 86400) + 1} ` : "";
  return day + text.slice(11, step < 1 ? 21 : step < 60 ? 19 : 16);
}

function drawAxis(scroller) {
  const shown = duration / zoom;
  const least = (shown * (duration > 86400 ? 110 : 72)) / scroller.clientWidth;
  const step = STEPS.find((each) => each >= least) ?? least;
  const ticks = [];
  for (let n = Math.ceil((start + from) / step); n * step < start + from + shown; n++) {
    const tick = document.createElement("span");
    tick.style.left = `${(100 * (n * step - start)) / duration}%`;
    tick.textContent = timeOfDay(n * step, step);
    ticks.push(tick);
  }
  scroller.querySelector(".axis").replaceChildren(...ticks);
}

function show(leader) {
  for (const scroller of scrollers.filter((each) => each.clientWidth)) {
    if (scroller !== leader) {
      scroller.scrollLeft = (from / duration) * scroller.scrollWidth;
      scroller.placedAt = scroller.scrollLeft;
    }
    drawAxis(scroller);
  }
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
document.addEventListener("toggle", () => show(), true);
document.addEventListener("click", ({ target }) => {
  if (target.matches(".mark")) document.querySelector(target.hash).closest("details").open = true;
});
addEventListener("resize", () => show());
zoomTo(duration / (FIRST_SHOWN * Math.min(1, innerWidth / 1000)), 0);
