// The controls that the collapse and the twins share: they join runs of the rule to their plot.

/** @import { Panel } from "./panel.js" */
import { unpackChain } from "./chain.js";
import { Clock, reducedMotion, whole } from "./panel.js";
import { Run } from "./run.js";
import { Snapshot } from "./snapshot.js";
import { Trace } from "./trace.js";

/**
 * @typedef {object} Ensemble The networks for one p.
 * @property {number} p
 * @property {number[]} order The snapshots by rising APL. The untouched one, 0, need not be first.
 * @property {{apls: number[], packed: string}[]} chains One for each run, with the same targets.
 */
/** @typedef {{nodes: number, rows: number, p: number, epsilon: number, ensembles: Ensemble[]}} RuleData */

const STEPS_A_SECOND = [1, 3, 10, 30, 100, 300, 1000, Infinity];

/**
 * Bring a panel to life, and show it.
 * @param {Panel} panel
 * @param {RuleData} data
 * @param {string[]} prefixes For each run, what the names of its parts begin with.
 * @param {(runs: Run[]) => void} describe Writes the readouts that are the model's own.
 */
export async function controlRule(panel, data, prefixes, describe) {
  const chains = await Promise.all(prefixes.map((_, side) => unpackSide(data, side)));
  const seed = Math.floor(Math.random() * 2 ** 32);
  const runs = prefixes.map(
    (prefix, side) => new Run(panel, prefix, chains[side], seed, () => clock.redraw()),
  );
  const trace = new Trace(panel.part("trace"), 1000, [0, 0.5, 1], "step", runs.length);
  const clock = new Clock(panel, STEPS_A_SECOND, stepUnlessClicked, draw);
  const menu = /** @type {HTMLSelectElement} */ (panel.part("p"));
  const ensemble = () => data.ensembles[menu.selectedIndex];
  const densities = () => runs.map((run) => run.rule.density);
  const allDead = () => runs.every((run) => run.dead);
  let paused = reducedMotion.matches; // by the reader, as opposed to runs that have died

  /** A dead run takes its steps too, so that the runs keep getting the same noise. */
  function step() {
    for (const run of runs) run.step();
    trace.add(runs[0].rule.steps, densities());
    if (allDead()) clock.play(false);
  }

  /** Time waits for a click to end. A patch that was kept off for those steps would spread. */
  function stepUnlessClicked() {
    if (runs.some((run) => run.field.clicking)) return false;
    step();
    return clock.playing;
  }

  function draw() {
    const { snapshot, untouched } = runs[0];
    for (const run of runs) run.draw();
    trace.draw();
    describe(runs);
    panel.label("apl", `${snapshot.apl.toFixed(3)}${snapshot === untouched ? ", untouched" : ""}`);
    panel.label("epsilon", panel.number("epsilon").toFixed(3));
    panel.label("start", panel.number("start").toFixed(2));
    return false;
  }

  function restart() {
    for (const run of runs) run.start(panel.number("start"));
    trace.add(0, densities());
    clock.play(!paused);
  }

  /** Living runs carry on under the new settings. All-off is for ever, so then all start again. */
  function adjust() {
    const { p, order } = ensemble();
    for (const run of runs) {
      run.moveTo(p, panel.number("apl"), order.indexOf(0));
      run.rule.epsilon = panel.number("epsilon");
    }
    if (runs.some((run) => run.dead)) restart();
    clock.redraw();
  }

  function chooseEnsemble() {
    const { order } = ensemble();
    Object.assign(panel.input("apl"), { max: order.length - 1, value: order.indexOf(0) });
    adjust();
    restart();
  }

  panel.on("p", chooseEnsemble);
  panel.on("apl", adjust);
  panel.on("epsilon", adjust);
  panel.on("start", restart);
  panel.on("reset", restart);
  panel.on("play", () => {
    paused = clock.playing;
    if (allDead()) restart();
    clock.play(!paused);
  });
  panel.on("step", () => {
    paused = true;
    if (!allDead()) step();
    clock.play(false);
  });
  reducedMotion.addEventListener("change", () => (paused ||= reducedMotion.matches));

  for (const { p } of data.ensembles) {
    menu.add(new Option(`p = ${p}: ${whole(100 * p)}% random shortcuts`, `${p}`));
  }
  menu.value = `${data.p}`;
  panel.input("epsilon").valueAsNumber = data.epsilon;
  chooseEnsemble();
  const { rule, field, snapshots } = runs[0];
  panel.show({ runs, rule, field, snapshots });
}

/** For each p, the snapshots of one run by rising APL. @param {RuleData} data @param {number} side */
async function unpackSide({ nodes, rows, ensembles }, side) {
  /** @type {Map<number, Snapshot[]>} */
  const snapshots = new Map();
  for (const { p, order, chains } of ensembles) {
    const { apls, packed } = chains[side];
    const wirings = await unpackChain(packed, nodes);
    const chain = order.map((index) => new Snapshot(wirings[index], apls[index], rows));
    snapshots.set(p, chain);
  }
  return snapshots;
}
