// Paper cannot scroll or unfold, so charts are printed in strips of time, and lists are opened.
const STRIP_WIDTH = 560;
const STRIP_HEIGHT = 880; // forty rows of a timeline
const MOST_STRIPS = 12;
const STRIP_SPANS = [600, 900, 1200, 1800, 3600, 7200, 10800, 14400, 21600, 43200, 86400];
let unfoldedToPrint = [];

// The times that a chart's strips begin, and how long each is.
function stripsFor(chart) {
  const busy = chart.dataset.scale && busyTime(chart);
  if (!busy) return { starts: [0], shown: duration };
  const whole = busy.to - busy.from;
  const wanted = Math.max(chart.dataset.scale * STRIP_WIDTH, whole / MOST_STRIPS);
  if (whole <= 1.25 * wanted) return { starts: [busy.from], shown: whole };
  const shown = STRIP_SPANS.find((each) => each >= 0.9 * wanted) ?? wanted;
  const starts = [];
  const first = Math.floor((start + busy.from) / 600) * 600 - start;
  for (let t = Math.max(0, first); t < busy.to; t += shown) starts.push(t);
  return { starts, shown };
}

// A copy of a chart that shows `shown` seconds from `from`, and at most a page's height from `top`.
function strip(chart, from, shown, top) {
  const copy = chart.cloneNode(true);
  const plot = copy.querySelector(".plot");
  const height = Math.min(STRIP_HEIGHT, plot.viewBox.baseVal.height - top);
  plot.setAttribute("viewBox", `${from} ${top} ${shown} ${height}`);
  copy.style.setProperty("--height", `${height}px`);
  for (const name of copy.querySelectorAll(".names span")) {
    const y = parseFloat(name.style.top) - top;
    if (y < 0 || y > height) name.remove();
    name.style.top = `${y}px`;
  }
  const texts = [...copy.querySelectorAll(".labels text")];
  for (const path of [...copy.querySelectorAll("path.run"), ...copy.querySelectorAll("path.booked")]) {
    const [points, text] = [pointsOf(path), texts.shift()];
    if (points[0][0] < from + shown && points.at(-1)[0] > from) continue;
    path.remove();
    text?.remove();
  }
  for (const mark of copy.querySelectorAll(".mark")) {
    const share = (mark.dataset.t - from) / shown;
    if (share < 0 || share > 1) mark.remove();
    mark.style.left = `${100 * share}%`;
  }
  const view = { from, shown, width: STRIP_WIDTH, origin: from };
  drawAxis(copy, view);
  placeLabels(copy, view);
  return copy;
}

function tidyAfterPrinting() {
  for (const each of document.querySelectorAll(".strips")) each.remove();
  for (const each of unfoldedToPrint.splice(0)) each.open = false;
}

addEventListener("beforeprint", () => {
  tidyAfterPrinting();
  unfoldedToPrint = [...document.querySelectorAll("section:not(#lamps) details:not([open])")];
  for (const each of unfoldedToPrint) each.open = true;
  for (const chart of document.querySelectorAll("section > .chart, details[open] > .chart")) {
    const { starts, shown } = stripsFor(chart);
    const plot = chart.querySelector(".plot");
    const tops = Array.from({ length: Math.ceil(plot.viewBox.baseVal.height / STRIP_HEIGHT) }, (_, n) => n * STRIP_HEIGHT);
    const copies = starts.flatMap((from) => tops.map((top) => strip(chart, from, shown, top)));
    const strips = document.createElement("div");
    strips.className = "strips";
    strips.style.setProperty("--width", `${STRIP_WIDTH}px`);
    strips.append(...copies.filter((each) => starts.length === 1 || each.querySelector("[data-trip], .mark")));
    for (const each of [...strips.children].slice(1)) {
      each.dataset.caption = `${plot.getAttribute("aria-label")}, continued`;
    }
    chart.before(strips);
  }
});
addEventListener("afterprint", tidyAfterPrinting);
