// A plot of some quantities over the latest steps, in SVG so that it takes the page's colours.

import { whole } from "./panel.js";

const SIZE = 1000; // of the plot in its own coordinates, both ways

export class Trace {
  /**
   * @param {HTMLElement} element
   * @param {number} span How many steps are in sight.
   * @param {number[]} ticks Evenly spaced, from the bottom of the plot to its top.
   * @param {string} axis What the steps are called.
   * @param {number} curves How many quantities there are.
   */
  constructor(element, span, ticks, axis, curves = 1) {
    const [bottom, top] = [ticks[0], ticks[ticks.length - 1]];
    this.height = (/** @type {number} */ value) => (SIZE * (top - value)) / (top - bottom);
    const labels = ticks.map((tick) => `<span>${tick}</span>`).join("");
    const rules = ticks.map((tick) => `M0 ${this.height(tick)}H${SIZE}`).join("");
    element.innerHTML = `<div class="apl-ticks">${labels}</div>
      <svg viewBox="0 0 ${SIZE} ${SIZE}" preserveAspectRatio="none">
        <path class="apl-rules" d="${rules}"/><path class="apl-level"/>
        ${'<path class="apl-curve"/>'.repeat(curves)}
      </svg>
      <div class="apl-steps"><span></span><span>${axis}</span><span></span></div>`;
    this.curves = element.querySelectorAll(".apl-curve");
    this.level = element.querySelectorAll(".apl-level")[0];
    this.labels = element.querySelectorAll(".apl-steps span");
    this.span = span;
    /** For each step in sight, the value of each quantity. @type {number[][]} */
    this.rows = [];
    this.firstStep = 0;
  }

  /** @param {number} step One more than the last, or 0 to begin again. @param {number[]} values */
  add(step, values) {
    if (step === 0) this.rows = [];
    this.rows.push(values);
    if (this.rows.length > this.span + 1) this.rows.shift();
    this.firstStep = step + 1 - this.rows.length;
  }

  /** @param {number} [level] Where to draw a dashed line. */
  draw(level) {
    const { rows, span, firstStep } = this;
    // A long span is thinned, always to the same steps, or the curve would shimmer as it scrolls.
    const stride = Math.ceil(span / SIZE);
    const shown = [0];
    for (let row = stride - (firstStep % stride); row < rows.length; row += stride) shown.push(row);
    shown.push(rows.length - 1);

    this.curves.forEach((curve, column) => {
      const points = shown.map((row) => {
        const [x, y] = [(SIZE * row) / span, this.height(rows[row][column])];
        return `${x.toFixed(1)} ${y.toFixed(1)}`;
      });
      curve.setAttribute("d", `M${points.join("L")}`);
    });
    if (level !== undefined) this.level.setAttribute("d", `M0 ${this.height(level)}H${SIZE}`);
    this.labels[0].textContent = whole(firstStep);
    this.labels[2].textContent = whole(firstStep + span);
  }
}
