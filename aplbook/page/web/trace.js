// A plot of one quantity over the latest steps, in SVG so that it takes the page's colours.

import { whole } from "./panel.js";

export class Trace {
  /**
   * @param {HTMLElement} element
   * @param {number} span How many steps are in sight.
   * @param {number[]} ticks Evenly spaced, from the bottom of the plot to its top.
   */
  constructor(element, span, ticks) {
    const labels = ticks.map((tick) => `<span>${tick}</span>`).join("");
    element.innerHTML = `<div class="apl-ticks">${labels}</div>
      <svg viewBox="0 0 1000 1000" preserveAspectRatio="none">
        <path class="apl-rules"/><path class="apl-area"/><path class="apl-curve"/><path class="apl-level"/>
      </svg>
      <div class="apl-steps"><span></span><span>step</span><span></span></div>`;
    this.paths = element.querySelectorAll("path");
    this.ends = element.querySelectorAll(".apl-steps span");
    this.span = span;
    this.height = (/** @type {number} */ value) =>
      (1000 * (ticks[ticks.length - 1] - value)) / (ticks[ticks.length - 1] - ticks[0]);
    this.paths[0].setAttribute("d", ticks.map((tick) => `M0 ${this.height(tick)}H1000`).join(""));
    /** @type {number[]} */
    this.values = [];
    this.first = 0;
  }

  /** @param {number} step One more than the last, or 0 to begin again. @param {number} value */
  add(step, value) {
    if (step === 0) this.values = [];
    if (this.values.push(value) > this.span + 1) this.values.shift();
    this.first = step + 1 - this.values.length;
  }

  /** @param {number} [level] Where to draw a dashed line. */
  draw(level) {
    const { values, span, first } = this;
    const stride = Math.ceil(span / 1000);
    const x = (/** @type {number} */ index) => ((1000 * index) / span).toFixed(1);
    const point = (/** @type {number} */ index) =>
      `${x(index)} ${this.height(values[index]).toFixed(1)}`;
    let curve = `M${point(0)}`;
    // Always the same steps, or the curve would shimmer as it scrolls.
    for (let index = stride - (first % stride); index < values.length; index += stride)
      curve += `L${point(index)}`;
    curve += `L${point(values.length - 1)}`;
    this.paths[1].setAttribute("d", `${curve}V1000H0Z`);
    this.paths[2].setAttribute("d", curve);
    this.paths[3].setAttribute("d", level === undefined ? "" : `M0 ${this.height(level)}H1000`);
    this.ends[0].textContent = whole(first);
    this.ends[2].textContent = whole(first + span);
  }
}
