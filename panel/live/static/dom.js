// Elements are only ever built from nodes and text, so that no name can become markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== null) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const html = (name, attributes, ...children) =>
  fill(document.createElement(name), attributes, children);

export const svg = (name, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

export const byId = (id) => document.getElementById(id);

export const button = (label, onclick, attributes) =>
  html("button", { type: "button", onclick, ...attributes }, label);

/** Attributes that make part of a drawing work as a button, from the keyboard too. */
export function pressable(label, act) {
  return {
    role: "button",
    tabindex: 0,
    "aria-label": label,
    onclick: act,
    onkeydown(event) {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      act(event);
    },
  };
}

// These two leave the page alone when nothing has changed, which spares a repaint.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

export const DRAWING_FONT = '"Liberation Sans", Arial, Helvetica, sans-serif';
const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text, size, weight = 400) {
  ruler.font = `${weight} ${size}px ${DRAWING_FONT}`;
  return ruler.measureText(text).width;
}

/** Names often differ only at the end, so it is the middle that goes. */
export function shortened(text, most) {
  const letters = [...text];
  if (letters.length > most) letters.splice(most - 5, letters.length - most + 1, "…");
  return letters.join("");
}

export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

export const polyline = (points) =>
  `M${points.map(([x, y]) => `${+x.toFixed(1)} ${+y.toFixed(1)}`).join("L")}`;
