// The annealer, with the full APL for every swap tried. Nothing here knows of the page.

/** @import { Network } from "./network.js" */
import { averagePathLength, commonNeighbours, trianglesOf } from "./network.js";

/** @typedef {number[]} Swap The nodes i, i1, j, j1: edges i-i1 and j-j1 become i-j and i1-j1. */
/** @typedef {{temperature: number, cooling: number, every: number}} Schedule */
/**
 * @typedef {object} Obstacle Why a swap is not legal.
 * @property {"breaks" | "shares" | "repeats" | "makes" | "close" | "splits"} kind
 * @property {number[]} nodes The triangle, the edge or the node at fault.
 */

const DRAWS = 5000; // after so many illegal swaps in a row, we give up

export class Annealer {
  /**
   * @param {Network} network It is copied.
   * @param {number} target May be changed between steps.
   * @param {Schedule} schedule
   * @param {() => number} random Uniform between 0 and 1.
   */
  constructor(network, target, schedule, random = Math.random) {
    this.network = network.map((others) => [...others]);
    this.target = target;
    this.schedule = schedule;
    this.random = random;
    this.apl = averagePathLength(network);
    /** The swaps tried so far. */
    this.steps = 0;
    this.heatedAt = 0;
    this.degrees = network.map((others) => others.length);
    this.triangles = trianglesOf(network);
    this.movable = [...network.keys()].filter((node) => this.freeNeighbours(node).length > 0);
  }

  get energy() {
    return Math.abs(this.apl - this.target);
  }

  get temperature() {
    const { temperature, cooling, every } = this.schedule;
    return temperature * cooling ** Math.floor((this.steps - this.heatedAt) / every);
  }

  /** Cool again from this temperature, with the network as it is. @param {number} temperature */
  reheat(temperature) {
    this.schedule = { ...this.schedule, temperature };
    this.heatedAt = this.steps;
  }

  /** @param {number} node */
  freeNeighbours(node) {
    const { network } = this;
    return network[node].filter((other) => !commonNeighbours(network, node, other).length);
  }

  /**
   * Try one swap: steps 2 to 5 of the paper.
   * @returns {boolean} Whether a legal swap was found, accepted or not.
   */
  step() {
    const pick = (/** @type {number[]} */ nodes) => nodes[Math.floor(this.random() * nodes.length)];
    for (let draw = 0; draw < DRAWS && this.movable.length > 0; draw++) {
      const [i, j] = [pick(this.movable), pick(this.movable)];
      const swap = [i, pick(this.freeNeighbours(i)), j, pick(this.freeNeighbours(j))];
      const { obstacle, apl } = this.examine(swap);
      if (obstacle) continue;
      const rise = Math.abs(apl - this.target) - this.energy;
      if (rise <= 0 || this.random() < Math.exp(-rise / this.temperature)) this.make(swap, apl);
      this.steps++;
      return true;
    }
    return false;
  }

  /**
   * What stands in the way of a swap of two edges or, if nothing does, the APL after it.
   * @param {Swap} swap
   * @returns {{obstacle?: Obstacle, apl: number}}
   */
  examine([i, i1, j, j1]) {
    const { network } = this;
    /** @type {(kind: Obstacle["kind"], ...nodes: number[]) => {obstacle: Obstacle, apl: number}} */
    const refuse = (kind, ...nodes) => ({ obstacle: { kind, nodes }, apl: NaN });
    const [going, coming] = [
      [
        [i, i1],
        [j, j1],
      ],
      [
        [i, j],
        [i1, j1],
      ],
    ];
    for (const [a, b] of going) {
      for (const c of commonNeighbours(network, a, b)) return refuse("breaks", a, b, c);
    }
    for (const node of [i, i1]) if (node === j || node === j1) return refuse("shares", node);
    for (const [a, b] of coming) if (network[a].includes(b)) return refuse("repeats", a, b);
    const closed = coming.flatMap(([a, b]) =>
      commonNeighbours(network, a, b).map((c) => [a, b, c]),
    );
    // If the common neighbour is one of the four ends, the swap takes away an edge to it and makes
    // no triangle. The paper's test looks only at the network before the swap, and bars this too.
    const made = closed.find(([, , c]) => ![i, i1, j, j1].includes(c));
    if (closed.length > 0) return refuse(made ? "makes" : "close", ...(made ?? closed[0]));
    rewire(network, [i, i1, j, j1]);
    const apl = averagePathLength(network);
    rewire(network, [i, j, i1, j1]); // and back again
    return apl === Infinity ? refuse("splits") : { apl };
  }

  /** @param {Swap} swap A legal one. @param {number} apl As `examine` gave it. */
  make(swap, apl) {
    rewire(this.network, swap);
    this.apl = apl;
  }

  /** What the swaps promise to keep, measured afresh. */
  invariants() {
    return {
      degrees: this.network.every((others, node) => others.length === this.degrees[node]),
      triangles: String(trianglesOf(this.network)) === String(this.triangles),
      connected: averagePathLength(this.network) < Infinity,
    };
  }
}

/** @param {Network} network @param {Swap} swap */
function rewire(network, [i, i1, j, j1]) {
  /** @type {(node: number, old: number, fresh: number) => void} */
  const replaceNeighbour = (node, old, fresh) => {
    network[node][network[node].indexOf(old)] = fresh;
  };
  replaceNeighbour(i, i1, j);
  replaceNeighbour(i1, i, j1);
  replaceNeighbour(j, j1, i);
  replaceNeighbour(j1, j, i1);
}
