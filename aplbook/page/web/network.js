// Measures of a network whose nodes are 0, 1, 2, ... Nothing here knows of the page.

/** @typedef {number[][]} Network For each node, its neighbours. */

/**
 * @param {number} size
 * @param {ArrayLike<number>} ends Two nodes for each edge, one edge after another.
 * @returns {Network}
 */
export function networkOf(size, ends) {
  const network = Array.from({ length: size }, () => /** @type {number[]} */ ([]));
  for (let end = 0; end < ends.length; end += 2) {
    network[ends[end]].push(ends[end + 1]);
    network[ends[end + 1]].push(ends[end]);
  }
  return network;
}

/** @param {Network} network */
export function edgesOf(network) {
  return network.flatMap((others, a) => others.filter((b) => a < b).map((b) => [a, b]));
}

/** @type {(network: Network, a: number, b: number) => number[]} */
export const commonNeighbours = (network, a, b) => network[a].filter((c) => network[b].includes(c));

/** Every triangle once, in a fixed order. @param {Network} network */
export function trianglesOf(network) {
  const triangles = [];
  for (const [a, others] of network.entries()) {
    for (const b of others) {
      for (const c of others)
        if (a < b && b < c && network[b].includes(c)) triangles.push([a, b, c]);
    }
  }
  return triangles.sort((s, t) => s[0] - t[0] || s[1] - t[1] || s[2] - t[2]);
}

/** The mean of the nodes' clustering coefficients. @param {Network} network */
export function clustering(network) {
  let sum = 0;
  for (const node of trianglesOf(network).flat()) {
    const degree = network[node].length;
    sum += 2 / (degree * (degree - 1));
  }
  return sum / network.length;
}

/** The correlation between the degrees at the two ends of an edge. @param {Network} network */
export function assortativity(network) {
  let [ends, sum, squares, products] = [0, 0, 0, 0];
  for (const others of network) {
    for (const other of others) {
      ends++;
      sum += others.length;
      squares += others.length ** 2;
      products += others.length * network[other].length;
    }
  }
  const mean = sum / ends;
  return (products / ends - mean ** 2) / (squares / ends - mean ** 2);
}

/**
 * By breadth-first search from all nodes at once: each node holds a bit for every node that has
 * reached it. Infinity if some pair has no path.
 * @param {Network} network
 */
export function averagePathLength(network) {
  const size = network.length;
  const words = Math.ceil(size / 32);
  let [reached, next] = [new Int32Array(size * words), new Int32Array(size * words)];
  for (let node = 0; node < size; node++) {
    reached[node * words + Math.floor(node / 32)] = 1 << (node % 32); // each has reached itself
  }
  let sum = 0;
  for (let apart = size * (size - 1); apart > 0;) {
    sum += apart; // a pair at distance d is still apart in d rounds
    let met = 0;
    for (let node = 0; node < size; node++) {
      const others = network[node];
      for (let word = 0; word < words; word++) {
        const old = reached[node * words + word];
        let bits = old;
        for (let k = 0; k < others.length; k++) bits |= reached[others[k] * words + word];
        next[node * words + word] = bits;
        // Count the bits that are new, by clearing the lowest until none is left.
        for (let fresh = bits ^ old; fresh; fresh &= fresh - 1) met++;
      }
    }
    if (met === 0) return Infinity;
    apart -= met;
    [reached, next] = [next, reached];
  }
  return sum / (size * (size - 1));
}
