// A pane that scrolls, zooms and can be dragged, round a picture that is drawn to suit its size.
import { button, clamp, html } from "./dom.js";

const STEP = 1.35;
const DRAG = 5;

export class Viewport {
  #zoom = 1;
  #size = "";
  /** The zoom at which the whole picture is in view. */
  whole = 1;

  /** `draw(width, height, zoom)` returns the picture. It is called whenever one of those changes. */
  constructor(style, draw) {
    this.draw = draw;
    this.scroller = html("div", { class: "scroller", onpointerdown: (event) => this.#drag(event) });
    this.zoomer = html(
      "div",
      { class: "group zoomer" },
      button("+", () => this.#zoomTo(this.#zoom * STEP), { "aria-label": "Zoom in" }),
      button("−", () => this.#zoomTo(this.#zoom / STEP), { "aria-label": "Zoom out" }),
      button("Fit", () => this.#zoomTo(this.whole)),
    );
    this.element = html("div", { class: `viewport ${style}` }, this.scroller);
    this.observer = new ResizeObserver(() => this.#redraw());
    this.observer.observe(this.element);
  }

  close() {
    this.observer.disconnect();
  }

  #redraw() {
    const { clientWidth: width, clientHeight: height } = this.element;
    const size = `${width} ${height} ${this.#zoom}`;
    if (!width || !height || size === this.#size) return;
    this.#size = size;
    const picture = this.draw(width, height, this.#zoom);
    if (picture.parentNode !== this.scroller) this.scroller.replaceChildren(picture);
  }

  #zoomTo(zoom) {
    const { scroller } = this;
    const across = (scroller.scrollLeft + scroller.clientWidth / 2) / scroller.scrollWidth;
    const down = (scroller.scrollTop + scroller.clientHeight / 2) / scroller.scrollHeight;
    this.#zoom = clamp(zoom, this.whole, 6);
    this.#redraw();
    scroller.scrollTo(
      across * scroller.scrollWidth - scroller.clientWidth / 2,
      down * scroller.scrollHeight - scroller.clientHeight / 2,
    );
  }

  #drag(start) {
    if (start.pointerType !== "mouse" || start.button || start.target === this.scroller) return;
    const { scrollLeft, scrollTop } = this.scroller;
    const done = new AbortController();
    const options = { signal: done.signal, capture: true };
    let dragged = false;
    addEventListener(
      "pointermove",
      ({ clientX, clientY }) => {
        const [dx, dy] = [clientX - start.clientX, clientY - start.clientY];
        dragged ||= Math.hypot(dx, dy) > DRAG;
        if (dragged) this.scroller.scrollTo(scrollLeft - dx, scrollTop - dy);
      },
      options,
    );
    addEventListener("click", (event) => dragged && event.stopPropagation(), options);
    addEventListener("pointerup", () => setTimeout(() => done.abort()), options);
  }
}
