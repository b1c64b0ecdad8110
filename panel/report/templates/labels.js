// Writes each line's name along it, where it is in view and covers no other name.
const LETTER_WIDTH = 6.6;
const LONGEST_LABEL = 18;
const CELL = 4;
const PLACES = [0.3, 0.7, 0.15, 0.85, 0.45, 0.6, 0.22, 0.78, 0.38, 0.52, 0.07, 0.93];
const lines = new WeakMap();

// A path's points, in seconds across and pixels down.
function pointsOf(path) {
  if (!lines.has(path)) {
    const points = [];
    for (const piece of path.getAttribute("d").split("M").slice(1)) {
      const numbers = piece.split(/[l ]/).map(Number);
      for (let n = 0, t = 0, y = 0; n < numbers.length; n += 2) {
        points.push([(t += numbers[n]), (y += numbers[n + 1])]);
      }
    }
    lines.set(path, points);
  }
  return lines.get(path);
}

// The part of a line that is in view, as points in pixels, each with its distance along the line.
function inView(points, { from, shown, width }) {
  const part = [];
  for (let n = 1; n < points.length; n++) {
    const [[t0, y0], [t1, y1]] = [points[n - 1], points[n]];
    if (t1 <= from || t0 >= from + shown || t1 === t0) continue;
    for (const t of [Math.max(t0, from), Math.min(t1, from + shown)]) {
      const [x, y] = [((t - from) * width) / shown, y0 + ((y1 - y0) * (t - t0)) / (t1 - t0)];
      const last = part.at(-1);
      part.push({ x, y, along: last ? last.along + Math.hypot(x - last.x, y - last.y) : 0 });
    }
  }
  return part;
}

function pointAlong(part, along) {
  const n = part.findIndex((each) => each.along >= along);
  if (n <= 0) return part.at(n);
  const [a, b] = [part[n - 1], part[n]];
  const share = (along - a.along) / (b.along - a.along);
  return { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) };
}

// Where a name would stand beside a line, and the cells that it would cover. A short one is upright.
function labelAt(part, share, side, length) {
  const along = share * part.at(-1).along;
  const [a, b] = [-1, 1].map((way) => pointAlong(part, along + way * Math.max(4, length / 2)));
  const slope = Math.atan2(b.y - a.y, b.x - a.x);
  const angle = length <= 2 * LETTER_WIDTH ? 0 : slope;
  const clear = side * (angle ? 8 : 7 + (Math.abs(Math.sin(slope)) * length) / 4);
  const x = (a.x + b.x) / 2 + clear * Math.sin(slope);
  const y = (a.y + b.y) / 2 - clear * Math.cos(slope);
  const cells = [];
  for (let u = -length / 2 - 2; u < length / 2 + 5; u += 3) {
    for (let v = -6; v <= 6; v += 3) {
      const across = x + u * Math.cos(angle) - v * Math.sin(angle);
      const down = y + u * Math.sin(angle) + v * Math.cos(angle);
      cells.push([Math.floor(across / CELL), Math.floor(down / CELL)]);
    }
  }
  return { x, y, angle, cells };
}

function placeLabels(sheet, view) {
  const texts = [...sheet.querySelectorAll(".labels text")];
  if (!texts.length) return;
  const height = Number(sheet.querySelector(".plot").getAttribute("viewBox").split(" ")[3]);
  const byTrip = document.getElementById("by-trip")?.checked;
  const [taken, crossed] = [new Set(), new Map()];
  const key = ([column, row]) => column * 1000 + row;
  const isFree = ([column, row]) =>
    column >= 0 && column * CELL < view.width && row >= 0 && row * CELL < height && !taken.has(key([column, row]));
  for (const mark of sheet.querySelectorAll(".mark")) {
    const [x, y] = [((mark.dataset.t - view.from) * view.width) / view.shown, parseFloat(mark.style.top)];
    for (const across of [-8, -4, 0, 4, 8]) {
      for (const down of [-8, -4, 0, 4, 8]) taken.add(key([x + across, y + down].map((each) => Math.floor(each / CELL))));
    }
  }
  const shown = [...sheet.querySelectorAll("path.run")].flatMap((path, n) => {
    const [text, part] = [texts[n], inView(pointsOf(path), view)];
    text.dataset.tram ??= text.textContent;
    text.style.display = "none";
    return part.length ? [{ path, text, part, length: part.at(-1).along }] : [];
  });
  for (const { path, part, length } of shown) {
    for (let along = 0; along < length; along += CELL) {
      const { x, y } = pointAlong(part, along);
      crossed.set(key([Math.floor(x / CELL), Math.floor(y / CELL)]), path);
    }
  }
  for (const { path, text, part } of shown.sort((a, b) => b.length - a.length)) {
    const letters = [...(byTrip ? path.dataset.trip : text.dataset.tram)];
    if (letters.length > LONGEST_LABEL) letters.splice(7, letters.length - LONGEST_LABEL + 1, "…");
    let best;
    for (const [share, side] of [1, -1].flatMap((side) => PLACES.map((each) => [each, side]))) {
      const label = labelAt(part, share, side, letters.length * LETTER_WIDTH);
      if (!label.cells.every(isFree)) continue;
      label.covers = label.cells.filter((each) => (crossed.get(key(each)) ?? path) !== path).length;
      if (!best || label.covers < best.covers) best = label;
      if (!best.covers) break;
    }
    if (!best) continue;
    for (const cell of best.cells) taken.add(key(cell));
    const x = best.x + ((view.from - view.origin) * view.width) / view.shown;
    text.textContent = letters.join("");
    text.style.display = "";
    text.setAttribute("x", x);
    text.setAttribute("y", best.y);
    text.setAttribute("transform", `rotate(${(best.angle * 180) / Math.PI} ${x} ${best.y})`);
  }
}
