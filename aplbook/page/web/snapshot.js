// One stored network, with what the page says and draws of it.

/** @import { Wiring } from "./rule.js" */
import { gridOf } from "./grid.js";
import { assortativity, clustering, networkOf } from "./network.js";

/** Its grid and measures are worked out when they are first wanted, so that a page opens fast. */
export class Snapshot {
  /** @type {Uint16Array | undefined} */
  #cells;
  /** @type {{degree: number, clustering: number, assortativity: number} | undefined} */
  #measures;

  /**
   * @param {Wiring} wiring
   * @param {number} apl As lib measured it: a browser would need a second for each network.
   * @param {number} rows Of its grid.
   */
  constructor(wiring, apl, rows) {
    this.wiring = wiring;
    this.apl = apl;
    this.rows = rows;
  }

  /** The node in each cell of the picture, row by row. */
  get cells() {
    return (this.#cells ??= gridOf(this.wiring, this.rows));
  }

  get measures() {
    if (!this.#measures) {
      const network = networkOf(this.wiring.degrees.length, this.wiring.ends);
      this.#measures = {
        degree: this.wiring.ends.length / network.length,
        clustering: clustering(network),
        assortativity: assortativity(network),
      };
    }
    return this.#measures;
  }
}
