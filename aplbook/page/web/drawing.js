// The annealer's network in SVG, twice: laid out by forces, and with its nodes pinned to a ring.

/** @import { Network } from "./network.js" */
import * as d3 from "d3-force";
import { commonNeighbours, edgesOf, trianglesOf } from "./network.js";

/** @typedef {{x: number, y: number}} Point */

const [WIDTH, HEIGHT, MARGIN] = [500, 440, 18];
const REACH = 20; // pixels between a finger and the edge that it picks

/** SVG path data through each list of nodes. @param {number[][]} lists @param {Point[]} places */
function pathThrough(lists, places) {
  const point = (/** @type {number} */ node) =>
    `${places[node].x.toFixed(1)} ${places[node].y.toFixed(1)}`;
  // Closing an edge would draw it twice, and fill in its dashes.
  return lists
    .map((nodes) => `M${nodes.map(point).join("L")}${nodes.length === 2 ? "" : "Z"}`)
    .join("");
}

export class Drawing {
  /** @param {Element} unfolded @param {Element} pinned @param {Network} network */
  constructor(unfolded, pinned, network) {
    const layers = (/** @type {string[]} */ ...names) =>
      names.map((name) => `<path class="apl-${name}"/>`).join("");
    unfolded.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
    unfolded.innerHTML = `${layers("triangles", "free", "fault", "cursor", "picked", "offered", "nodes")}<g/>`;
    pinned.setAttribute("viewBox", "-102 -102 204 204");
    pinned.innerHTML = layers("triangles", "free");
    this.unfolded = unfolded;
    this.pinned = pinned;
    // Three radii in turn, or a triangle of neighbours on the ring would be too flat to see.
    this.ring = network.map((_, node) => {
      const [angle, radius] = [(2 * Math.PI * node) / network.length, 100 - 13 * (node % 3)];
      return { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
    });
    this.bodies = this.ring.map((point) => ({ ...point }));
    /** Where the nodes are in the picture. */
    this.places = this.ring;
    this.springs = d3.forceLink().distance(18).strength(0.7).iterations(2);
    this.forces = d3.forceSimulation(this.bodies).stop().alphaDecay(0.03).alphaMin(0.01);
    this.forces.force("springs", this.springs).force("centre", d3.forceCenter());
    this.forces.force("charge", d3.forceManyBody().strength(-60));
    this.forces.force("x", d3.forceX().strength(0.05)).force("y", d3.forceY().strength(0.06));
    /** @type {Record<"edges" | "free" | "triangles", number[][]>} */
    this.parts = { edges: [], free: [], triangles: [] };
    this.follow(network);
    this.settle(Infinity);
  }

  /** Take up the network's edges, and wake the layout if they are new. @param {Network} network */
  follow(network) {
    const edges = edgesOf(network);
    if (String(edges) === String(this.parts.edges)) return;
    const free = edges.filter(([a, b]) => !commonNeighbours(network, a, b).length);
    this.parts = { edges, free, triangles: trianglesOf(network) };
    this.springs.links(edges.map(([source, target]) => ({ source, target })));
    this.forces.alpha(0.5);
  }

  /** @param {number} ticks At most. @returns {boolean} Whether the layout is still moving. */
  settle(ticks) {
    const moving = () => this.forces.alpha() > this.forces.alphaMin();
    for (let tick = 0; tick < ticks && moving(); tick++) this.forces.tick();
    const [xs, ys] = [this.bodies.map(({ x }) => x), this.bodies.map(({ y }) => y)];
    const [left, right, top, bottom] = [xs, ys].flatMap((all) => [
      Math.min(...all),
      Math.max(...all),
    ]);
    const [wide, tall] = [
      (WIDTH - 2 * MARGIN) / (right - left),
      (HEIGHT - 2 * MARGIN) / (bottom - top),
    ];
    // A long, thin network may be stretched across, to keep its edges apart.
    const [scaleX, scaleY] = [Math.min(wide, 2.5 * tall), Math.min(tall, 2.5 * wide)];
    this.places = this.bodies.map(({ x, y }) => ({
      x: WIDTH / 2 + scaleX * (x - (left + right) / 2),
      y: HEIGHT / 2 + scaleY * (y - (top + bottom) / 2),
    }));
    return moving();
  }

  /** The edge nearest to the pointer, if any is within a finger's reach. @param {MouseEvent} event */
  edgeAt({ clientX, clientY }) {
    // The drawing is centred in its box, which is measured on screen because slides are scaled.
    const box = this.unfolded.getBoundingClientRect();
    const zoom = Math.max(WIDTH / box.width, HEIGHT / box.height);
    const x = WIDTH / 2 + zoom * (clientX - box.left - box.width / 2);
    const y = HEIGHT / 2 + zoom * (clientY - box.top - box.height / 2);
    const distances = this.parts.edges.map((edge) => {
      const [a, b] = edge.map((node) => this.places[node]);
      const [dx, dy] = [b.x - a.x, b.y - a.y];
      const along = Math.min(
        Math.max(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy), 0),
        1,
      );
      return Math.hypot(a.x + along * dx - x, a.y + along * dy - y);
    });
    const least = Math.min(...distances);
    return least < REACH * zoom ? this.parts.edges[distances.indexOf(least)] : undefined;
  }

  /**
   * @param {Record<"fault" | "cursor" | "picked" | "offered", number[][]>} marks Lists of nodes.
   * @param {Map<number, string>} names
   */
  draw(marks, names) {
    const { free, triangles } = this.parts;
    /** @type {(svg: Element, places: Point[], layers: Record<string, number[][]>) => void} */
    const fill = (svg, places, layers) => {
      for (const [name, lists] of Object.entries(layers)) {
        svg.querySelector(`.apl-${name}`)?.setAttribute("d", pathThrough(lists, places));
      }
    };
    const nodes = this.places.map((_, node) => [node]);
    fill(this.pinned, this.ring, { free, triangles });
    fill(this.unfolded, this.places, { free, triangles, nodes, ...marks });
    const labels = [...names].map(([node, name]) => {
      const { x, y } = this.places[node];
      return `<g transform="translate(${x} ${y})"><circle r="10"/><text>${name}</text></g>`;
    });
    /** @type {Element} */ (this.unfolded.lastElementChild).innerHTML = labels.join("");
  }
}
