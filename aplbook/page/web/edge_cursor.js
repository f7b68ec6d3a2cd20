// Lets the reader point at an edge of the drawing, with a pointer or with the arrow keys.

/** @import { Drawing } from "./drawing.js" */
/** @import { Clock } from "./panel.js" */

/** How far each key moves along the list of edges. @type {Record<string, number>} */
const JUMPS = { ArrowRight: 1, ArrowLeft: -1, ArrowDown: 10, ArrowUp: -10 };

export class EdgeCursor {
  /**
   * @param {Drawing} drawing
   * @param {Clock} clock It is paused for a pick, so that the edges keep still.
   * @param {(edge?: number[]) => void} pick Gets no edge when the reader lets go of them all.
   */
  constructor(drawing, clock, pick) {
    /** The edge that is pointed at. @type {number[] | undefined} */
    this.edge = undefined;
    const picture = /** @type {SVGElement} */ (drawing.unfolded);

    picture.addEventListener("click", (event) => {
      pick(drawing.edgeAt(event));
      clock.play(false);
    });
    picture.addEventListener("pointermove", (event) => {
      this.edge = clock.playing ? undefined : drawing.edgeAt(event);
      clock.redraw();
    });
    picture.addEventListener("pointerleave", () => {
      this.edge = undefined;
      clock.redraw();
    });
    picture.addEventListener("keydown", (event) => {
      const { edges } = drawing.parts;
      const index = edges.findIndex((edge) => String(edge) === String(this.edge));
      if (event.key in JUMPS) {
        this.edge = edges.at((index + JUMPS[event.key]) % edges.length);
      } else if (event.key === "Enter" || event.key === " ") {
        this.edge = edges[Math.max(index, 0)];
        pick(this.edge);
      } else if (event.key === "Escape") {
        pick();
      } else {
        return;
      }
      event.preventDefault();
      clock.play(false);
    });
  }
}
