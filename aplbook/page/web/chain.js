// Unpacks a chain of networks. `_pack` in live.py describes the bytes.

/** @import { Wiring } from "./rule.js" */

/** @param {Uint8Array} bytes @param {number} index Counts from the first byte's lowest bit. */
function bitIsSet(bytes, index) {
  return (bytes[Math.floor(index / 8)] & (1 << (index % 8))) !== 0;
}

/**
 * @param {string} packed
 * @param {number} size The number of nodes.
 * @returns {Promise<Wiring[]>}
 */
export async function unpackChain(packed, size) {
  const deflated = new Blob([Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0))]);
  const stream = deflated.stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let position = 0;
  const take = (/** @type {number} */ count) => bytes.subarray(position, (position += count));
  const takeNumbers = (/** @type {number} */ count) => {
    const [high, low] = [take(count), take(count)];
    return Uint16Array.from(high).map((byte, index) => 256 * byte + low[index]);
  };

  const degrees = takeNumbers(size);
  const edges = degrees.reduce((sum, degree) => sum + degree, 0) / 2;
  const chain = [];
  let before = new Uint16Array(2 * edges);
  while (position < bytes.length) {
    const ends = new Uint16Array(2 * edges);
    const lacking = degrees.slice();
    let filled = 0;
    const join = (/** @type {number} */ a, /** @type {number} */ b) => {
      for (const node of [a, b]) {
        ends[filled++] = node;
        lacking[node]--;
      }
    };
    const kept = take(Math.ceil(edges / 8));
    for (let edge = 0; edge < edges; edge++) {
      if (bitIsSet(kept, edge)) join(before[2 * edge], before[2 * edge + 1]);
    }
    // Each new edge starts at the first node that still lacks one.
    let node = 0;
    for (const gap of takeNumbers(edges - filled / 2)) {
      while (lacking[node] === 0) node++;
      join(node, node + gap);
    }
    chain.push({ degrees, ends });
    before = ends;
  }
  return chain;
}
