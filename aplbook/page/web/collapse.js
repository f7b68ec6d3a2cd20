// The controls of the collapse: they join the rule to its picture and its plot.

/** @import { Wiring } from "./rule.js" */
import { unpackChain } from "./chain.js";
import { Field } from "./field.js";
import { gridOf } from "./grid.js";
import { clustering, networkOf } from "./network.js";
import { Clock, Panel, change, reducedMotion, whole } from "./panel.js";
import { Rule } from "./rule.js";
import { Trace } from "./trace.js";

/**
 * @typedef {object} Snapshot
 * @property {Wiring} wiring
 * @property {number} apl
 * @property {boolean} untouched
 * @property {{cells: Uint16Array, degree: number, clustering: number}} [measured]
 */

/**
 * @param {Element} root
 * @param {string} markup
 * @param {object} data
 * @param {number} data.nodes
 * @param {number} data.rows
 * @param {number} data.p
 * @param {number} data.epsilon
 * @param {{p: number, apls: number[], packed: string}[]} data.chains
 */
export async function mount(root, markup, { nodes, rows, p, epsilon, chains }) {
  /** Each chain in order of APL, which need not begin with the untouched network. @type {Map<number, Snapshot[]>} */
  const snapshots = new Map();
  for (const { p, apls, packed } of chains) {
    const chain = await unpackChain(packed, nodes);
    const all = chain.map((wiring, index) => ({ wiring, apl: apls[index], untouched: !index }));
    snapshots.set(
      p,
      all.sort((a, b) => a.apl - b.apl),
    );
  }

  const panel = new Panel(root, markup);
  const canvas = /** @type {HTMLCanvasElement} */ (panel.part("field"));
  Object.assign(canvas, { width: nodes / rows, height: rows });
  panel.part("p").append(...chains.map((chain) => new Option(`p = ${chain.p}`, `${chain.p}`)));
  panel.input("p").value = `${p}`;
  panel.input("epsilon").valueAsNumber = epsilon;
  const chain = () => snapshots.get(Number(panel.input("p").value)) ?? [];
  const untouched = () => chain().findIndex((snapshot) => snapshot.untouched);
  const chosen = () => chain()[panel.input("apl").valueAsNumber];

  const rule = new Rule(chain()[0].wiring, epsilon);
  const field = new Field(canvas, panel.part("brush"), () => {
    switchOffPatch();
    clock.redraw();
  });
  const trace = new Trace(panel.part("trace"), 1000, [0, 0.5, 1]);
  const clock = new Clock(panel, [1, 3, 10, 30, 100, 300, 1000, Infinity], step, draw);
  let paused = reducedMotion.matches; // by the reader, as opposed to a run that has died

  /** @param {Snapshot} snapshot */
  function measure(snapshot) {
    return (snapshot.measured ??= {
      cells: gridOf(snapshot.wiring, rows),
      degree: snapshot.wiring.ends.length / nodes,
      clustering: clustering(networkOf(nodes, snapshot.wiring.ends)),
    });
  }

  function switchOffPatch() {
    for (const node of field.patch()) rule.active[node] = field.glow[node] = 0;
  }

  function step() {
    rule.step();
    field.remember(rule.active);
    if (field.pressed) switchOffPatch();
    const { density } = rule;
    trace.add(rule.steps, density);
    if (density > 0) return true;
    field.glow.fill(0);
    clock.play(false);
    return false;
  }

  function draw() {
    const [now, start] = [measure(chosen()), measure(chain()[untouched()])];
    const { apl } = chosen();
    const { density } = rule;
    field.cells = now.cells;
    field.draw();
    trace.draw();
    panel.label("apl", `${apl.toFixed(3)}${chosen().untouched ? ", untouched" : ""}`);
    panel.label("epsilon", rule.epsilon.toFixed(3));
    panel.label("start", panel.input("start").valueAsNumber.toFixed(2));
    panel.write({
      length: apl.toFixed(3),
      "length-change": chosen().untouched ? "untouched" : change(apl, chain()[untouched()].apl),
      degree: now.degree.toFixed(3),
      "degree-change": change(now.degree, start.degree),
      clustering: now.clustering.toFixed(4),
      "clustering-change": change(now.clustering, start.clustering),
      density: density.toFixed(2),
      ending:
        density > 0 ? "" : `All off at step ${whole(rule.steps)}\nMove a slider to start again.`,
    });
    return false;
  }

  function restart() {
    rule.start(panel.input("start").valueAsNumber);
    field.glow.set(rule.active);
    trace.add(0, rule.density);
    clock.play(!paused);
  }

  /** A living run carries on under the new settings. All-off is for ever, so it starts again. */
  function adjust() {
    rule.wiring = chosen().wiring;
    rule.epsilon = panel.input("epsilon").valueAsNumber;
    if (rule.density === 0) restart();
    clock.redraw();
  }

  function chooseChain() {
    panel.input("apl").max = `${chain().length - 1}`;
    panel.input("apl").valueAsNumber = untouched();
    adjust();
    restart();
  }

  panel.on("p", chooseChain);
  panel.on("apl", adjust);
  panel.on("epsilon", adjust);
  panel.on("start", restart);
  panel.on("reset", restart);
  panel.on("play", () => {
    paused = clock.playing;
    adjust();
    clock.play(!paused);
  });
  panel.on("step", () => {
    paused = true;
    if (rule.density > 0) step();
    clock.play(false);
  });
  reducedMotion.addEventListener("change", () => (paused ||= reducedMotion.matches));
  chooseChain();
  panel.show({ rule, field, snapshots });
}
