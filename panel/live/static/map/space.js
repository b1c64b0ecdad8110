// Keeps account of what is already on the schematic, so that nothing is put on top of anything else.
import { textWidth } from "../dom.js";

const CELL = 40;

export class Space {
  #cells = new Map();

  constructor(width, height) {
    Object.assign(this, { width, height });
  }

  *#keys({ x, y, width, height }) {
    for (
      let column = Math.floor((x - width / 2) / CELL);
      column * CELL <= x + width / 2;
      column++
    ) {
      for (let row = Math.floor((y - height / 2) / CELL); row * CELL <= y + height / 2; row++)
        yield `${column} ${row}`;
    }
  }

  /** A patch is {x, y, width, height}, by its centre. */
  take(patch) {
    for (const key of this.#keys(patch))
      this.#cells.set(key, [...(this.#cells.get(key) ?? []), patch]);
    return patch;
  }

  free(patch) {
    const { x, y, width, height } = patch;
    if (
      x < width / 2 ||
      y < height / 2 ||
      x + width / 2 > this.width ||
      y + height / 2 > this.height
    )
      return false;
    const meets = (other) =>
      Math.abs(other.x - x) * 2 < other.width + width &&
      Math.abs(other.y - y) * 2 < other.height + height;
    return ![...this.#keys(patch)].some((key) => this.#cells.get(key)?.some(meets));
  }

  /** Find room for a name near a point. Returns its patch and `lines`, or nothing. */
  label(name, [x, y], size, gaps) {
    const words = name.split(" ");
    const splits = words
      .slice(1)
      .map((_, n) => [words.slice(0, n + 1).join(" "), words.slice(n + 1).join(" ")]);
    const widthOf = (lines) => Math.max(...lines.map((line) => textWidth(line, size))) + 6;
    const settings = [[name], ...splits.sort((a, b) => widthOf(a) - widthOf(b)).slice(0, 1)];
    const ways = [
      [0, 1],
      [0, -1],
      [1, 0],
      [-1, 0],
      [0.7, 0.7],
      [-0.7, 0.7],
      [0.7, -0.7],
      [-0.7, -0.7],
    ];
    for (const gap of gaps) {
      for (const lines of settings) {
        const [width, height] = [widthOf(lines), lines.length * (size + 2) + 1];
        for (const [dx, dy] of ways) {
          const patch = {
            x: x + dx * gap + (Math.sign(dx) * width) / 2,
            y: y + dy * gap + (Math.sign(dy) * height) / 2,
            width,
            height,
          };
          if (this.free(patch))
            return { ...this.take(patch), lines, adrift: gap > 24 || dx * dy !== 0 };
        }
      }
    }
    return null;
  }
}
