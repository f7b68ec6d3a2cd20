// One run of the majority rule, with its picture. The collapse has one, and the twins have two.

/** @import { Panel } from "./panel.js" */
/** @import { Snapshot } from "./snapshot.js" */
import { Field } from "./field.js";
import { whole } from "./panel.js";
import { Rule, seededRandom } from "./rule.js";

export class Run {
  /**
   * @param {Panel} panel
   * @param {string} prefix Of the names of this run's parts in the panel.
   * @param {Map<number, Snapshot[]>} snapshots For each p, a chain in the order of the slider.
   * @param {number} seed Runs with one seed get the same noise, for as long as they keep in step.
   * @param {() => void} onPress
   */
  constructor(panel, prefix, snapshots, seed, onPress) {
    this.panel = panel;
    this.prefix = prefix;
    this.snapshots = snapshots;
    const [[first]] = snapshots.values();
    this.snapshot = this.untouched = first;
    this.rule = new Rule(first.wiring, 0, seededRandom(seed));
    /** The step at which the last node went off. @type {number | undefined} */
    this.diedAt = undefined;

    const canvas = /** @type {HTMLCanvasElement} */ (panel.part(`${prefix}field`));
    Object.assign(canvas, { width: this.rule.active.length / first.rows, height: first.rows });
    this.field = new Field(canvas, panel.part(`${prefix}brush`), () => {
      this.switchOffPatch();
      onPress();
    });
  }

  get dead() {
    return this.diedAt !== undefined;
  }

  /**
   * Carry on from the same states on another network.
   * @param {number} p
   * @param {number} position Of the network in its chain.
   * @param {number} untouched The position of the chain's start.
   */
  moveTo(p, position, untouched) {
    const chain = this.snapshots.get(p) ?? [];
    this.snapshot = chain[position];
    this.untouched = chain[untouched];
    this.rule.wiring = this.snapshot.wiring;
  }

  /** @param {number} density */
  start(density) {
    this.rule.start(density);
    this.field.glow.set(this.rule.active);
    this.diedAt = undefined;
    this.checkForDeath();
  }

  step() {
    this.rule.step();
    this.field.remember(this.rule.active);
    if (this.field.pressed) this.switchOffPatch();
    this.checkForDeath();
  }

  switchOffPatch() {
    for (const node of this.field.patch()) {
      this.rule.active[node] = 0;
      this.field.glow[node] = 0;
    }
    this.checkForDeath();
  }

  checkForDeath() {
    if (this.dead || this.rule.active.includes(1)) return;
    this.diedAt = this.rule.steps;
    this.field.glow.fill(0);
  }

  draw() {
    this.field.cells = this.snapshot.cells;
    this.field.draw();
    const ending = `All off at step ${whole(this.diedAt ?? 0)}\nMove a slider to start again.`;
    this.panel.write({
      [`${this.prefix}density`]: this.rule.density.toFixed(2),
      [`${this.prefix}ending`]: this.dead ? ending : "",
    });
  }
}
