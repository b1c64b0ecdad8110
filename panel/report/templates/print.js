// Paper cannot scroll or unfold, so charts are printed in strips of time, and lists are opened.
const STRIP_WIDTH = 560;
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

function strip(chart, from, shown) {
  const copy = chart.cloneNode(true);
  const plot = copy.querySelector(".plot");
  plot.setAttribute("viewBox", `${from} 0 ${shown} ${plot.viewBox.baseVal.height}`);
  const texts = [...copy.querySelectorAll(".labels text")];
  for (const path of [...copy.querySelectorAll("path.run"), ...copy.querySelectorAll("path.booked")]) {
    const [{ points }, text] = [lineOf(path), texts.shift()];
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
    const copies = starts.map((from) => strip(chart, from, shown));
    const strips = document.createElement("div");
    strips.className = "strips";
    strips.style.setProperty("--width", `${STRIP_WIDTH}px`);
    strips.append(...copies.filter((each) => copies.length === 1 || each.querySelector("[data-trip], .mark")));
    for (const each of [...strips.children].slice(1)) {
      each.dataset.caption = `${chart.closest("details").querySelector("summary").firstChild.data.trim()}, continued`;
    }
    chart.before(strips);
  }
});
addEventListener("afterprint", tidyAfterPrinting);
