// Gives each node a cell of a grid, so that nodes which are close in the network tend to be close.

/** @import { Wiring } from "./rule.js" */

/**
 * The node in each cell, row by row. Columns follow the second eigenvector of the random walk,
 * with the lower degrees on the left, and rows follow the third.
 * @param {Wiring} wiring
 * @param {number} rows Must divide the number of nodes.
 */
export function gridOf(wiring, rows) {
  const { degrees } = wiring;
  const first = new Float64Array(degrees.length).fill(1);
  const across = nextEigenvector(wiring, [first]);
  const down = nextEigenvector(wiring, [first, across]);
  const nodes = Uint16Array.from(degrees.keys()).sort((a, b) => across[a] - across[b]);
  const middle = (nodes.length - 1) / 2;
  const trend = nodes.reduce((sum, node, rank) => sum + (rank - middle) * degrees[node], 0);
  if (trend < 0) nodes.reverse();

  const columns = nodes.length / rows;
  const cells = new Uint16Array(nodes.length);
  for (let column = 0; column < columns; column++) {
    const part = nodes.subarray(column * rows, (column + 1) * rows);
    part.sort((a, b) => down[a] - down[b]);
    part.forEach((node, row) => (cells[row * columns + column] = node));
  }
  return cells;
}

/**
 * The walk's slowest eigenvector after those in `known`, well enough for a picture. Sending the
 * vectors instead would triple the page's data.
 * @param {Wiring} wiring
 * @param {Float64Array[]} known
 */
function nextEigenvector({ degrees, ends }, known) {
  const size = degrees.length;
  /** @type {(x: Float64Array, y: Float64Array) => number} */
  const dot = (x, y) => x.reduce((sum, value, node) => sum + degrees[node] * value * y[node], 0);
  const sums = new Float64Array(size);
  const addUpNeighbours = (/** @type {Float64Array} */ x) => {
    sums.fill(0);
    for (let end = 0; end < ends.length; end += 2) {
      sums[ends[end]] += x[ends[end + 1]];
      sums[ends[end + 1]] += x[ends[end]];
    }
  };

  // Any irregular start will do, and a fixed one gives the same picture each time.
  let vector = new Float64Array(size).map((_, node) => Math.sin(node * node + known.length));
  for (let round = 0; ; round++) {
    for (const other of known) {
      const share = dot(vector, other) / dot(other, other);
      vector = vector.map((value, node) => value - share * other[node]);
    }
    if (round === 6) return vector;
    // Chebyshev's recurrence damps the eigenvalues from -1 to `cut`, just under our estimate.
    addUpNeighbours(vector);
    const estimate = vector.reduce((sum, x, node) => sum + x * sums[node], 0) / dot(vector, vector);
    const cut = estimate - 0.01;
    let before = new Float64Array(size);
    for (let order = 0; order < 25; order++) {
      addUpNeighbours(vector);
      for (let node = 0; node < size; node++) {
        const shifted = ((2 * sums[node]) / degrees[node] + (1 - cut) * vector[node]) / (1 + cut);
        before[node] = 2 * shifted - before[node];
      }
      [vector, before] = [before, vector];
    }
  }
}
