// The majority rule, with all nodes updated at once. Nothing here knows of the page.

/** @typedef {{degrees: Uint16Array, ends: Uint16Array}} Wiring `ends` has two nodes for each edge. */

export class Rule {
  /**
   * @param {Wiring} wiring May be replaced between steps, as may `epsilon`.
   * @param {number} epsilon
   * @param {() => number} random Uniform between 0 and 1.
   */
  constructor(wiring, epsilon, random = Math.random) {
    this.wiring = wiring;
    this.epsilon = epsilon;
    this.random = random;
    this.active = new Uint8Array(wiring.degrees.length);
    this.sigma = new Uint16Array(wiring.degrees.length);
    this.steps = 0;
  }

  /** Begin again, with each node active with this probability. @param {number} density */
  start(density) {
    this.active = this.active.map(() => Number(this.random() < density));
    this.steps = 0;
  }

  step() {
    const { active, sigma, epsilon, random } = this;
    const { degrees, ends } = this.wiring;
    sigma.set(active); // a node counts itself
    for (let end = 0; end < ends.length; end += 2) {
      sigma[ends[end]] += active[ends[end + 1]];
      sigma[ends[end + 1]] += active[ends[end]];
    }
    for (let node = 0; node < active.length; node++) {
      const majority = 2 * sigma[node] > degrees[node] + 1;
      const chance = majority ? 1 - epsilon : sigma[node] > 0 ? epsilon : 0;
      active[node] = Number(random() < chance);
    }
    this.steps++;
  }

  /** The share of the nodes that are active. */
  get density() {
    let count = 0;
    for (let node = 0; node < this.active.length; node++) count += this.active[node];
    return count / this.active.length;
  }
}
