// The controls of the annealer: they join the chain to its drawing and its plot.

/** @import { Schedule } from "./annealing.js" */
import { Annealer } from "./annealing.js";
import { Drawing } from "./drawing.js";
import { networkOf } from "./network.js";
import { Clock, Panel, change, reducedMotion, whole } from "./panel.js";
import { Picker } from "./picker.js";
import { Trace } from "./trace.js";

const HOT = 0.05; // above this temperature, nearly every swap of a small network is accepted
const COLD = 0.001; // and below this one, hardly any that leads away from the target
const PATIENCE = 5000; // cold steps without a gain, after which the chain counts as stuck

/**
 * @param {Element} root
 * @param {string} markup
 * @param {{nodes: number, ends: number[], target: number, tolerance: number, schedule: Schedule}} data
 */
export function mount(root, markup, { nodes, ends, target, tolerance, schedule }) {
  const network = networkOf(nodes, ends);
  let annealer = new Annealer(network, target, schedule);
  const startApl = annealer.apl;
  const panel = new Panel(root, markup);
  const lowest = Math.max(1, Math.floor(Math.min(0.8 * startApl, target)));
  const highest = lowest + 2 * Math.ceil((Math.max(3 * startApl, target) - lowest) / 2);
  Object.assign(panel.input("target"), { min: lowest, max: highest, value: target });
  panel.write({
    lowest: `${lowest}`,
    highest: `${highest}`,
    count: `${annealer.triangles.length}`,
  });

  const picture = panel.part("unfolded");
  const drawing = new Drawing(picture, panel.part("pinned"), network);
  const trace = new Trace(panel.part("trace"), 25000, [lowest, (lowest + highest) / 2, highest]);
  const clock = new Clock(panel, [1, 10, 100, 1000, 3000, Infinity], step, draw);
  const picker = new Picker();
  /** The edge under the pointer or the keyboard's cursor. @type {number[] | undefined} */
  let cursor;
  let [gainedAt, drawnApl, stuck] = [0, startApl, false];

  function step() {
    const { energy } = annealer;
    const found = annealer.step();
    if (found) trace.add(annealer.steps, annealer.apl);
    if (annealer.energy < energy || annealer.temperature > COLD) gainedAt = annealer.steps;
    stuck = !found || annealer.steps - gainedAt > PATIENCE;
    if (stuck || annealer.energy <= tolerance) clock.play(false);
    // A cold chain can cross the whole range in a few dozen steps, too fast for the eye.
    const leapt = annealer.temperature < 10 * COLD && Math.abs(annealer.apl / drawnApl - 1) > 0.005;
    return clock.playing && !leapt;
  }

  function status() {
    if (annealer.energy <= tolerance) return "On target. Drag it somewhere else.";
    if (stuck) return "Stuck short of the target. Reheat, or ask for less.";
    if (!clock.playing) return annealer.steps ? "Paused." : "Drag the target, or press Play.";
    if (annealer.temperature > HOT) return "Hot: nearly any swap is accepted.";
    return annealer.temperature > COLD
      ? "Cooling: bad swaps get rarer."
      : "Cold: only gains count.";
  }

  function draw() {
    drawnApl = annealer.apl;
    drawing.follow(annealer.network);
    const moving = drawing.settle(reducedMotion.matches && !clock.playing ? Infinity : 2);
    const { names, marks, text, apl } = picker.verdict(annealer);
    drawing.draw({ ...marks, cursor: cursor ? [cursor] : [] }, names);
    trace.draw(annealer.target);
    panel.label("target", annealer.target.toFixed(2));
    const { temperature } = annealer;
    panel.write({
      length: annealer.apl.toFixed(3),
      "length-change": annealer.apl === startApl ? "at the start" : change(annealer.apl, startApl),
      temperature: temperature < 1e-4 ? temperature.toExponential(0) : temperature.toPrecision(2),
      steps: `step ${whole(annealer.steps)}`,
      status: status(),
      verdict: text,
    });
    for (const [name, kept] of Object.entries(annealer.invariants())) {
      panel.part(name).className = kept ? "apl-kept" : "apl-broken";
    }
    picture.classList.toggle("apl-legal", apl !== undefined);
    panel.input("turn").disabled = marks.offered.length === 0;
    panel.input("swap").disabled = apl === undefined;
    return moving;
  }

  /** @param {boolean} playing */
  function carryOn(playing) {
    [picker.ends, cursor, gainedAt, stuck] = [[], undefined, annealer.steps, false];
    clock.play(playing);
  }

  /** @param {number[] | undefined} edge */
  function pick(edge) {
    if (edge) picker.pick(edge, annealer);
    else picker.ends = [];
    clock.play(false);
  }

  picture.addEventListener("click", (event) => pick(drawing.edgeAt(event)));
  for (const type of /** @type {const} */ (["pointermove", "pointerleave"])) {
    picture.addEventListener(type, (event) => {
      cursor = type === "pointermove" && !clock.playing ? drawing.edgeAt(event) : undefined;
      clock.redraw();
    });
  }
  picture.addEventListener("keydown", (event) => {
    const { edges } = drawing.parts;
    const jump = { ArrowRight: 1, ArrowLeft: -1, ArrowDown: 10, ArrowUp: -10 }[event.key];
    const index = edges.findIndex((edge) => String(edge) === String(cursor));
    if (jump) cursor = edges.at((index + jump) % edges.length);
    else if (event.key === "Enter" || event.key === " ") pick((cursor = edges[Math.max(index, 0)]));
    else if (event.key === "Escape") pick(undefined);
    else return;
    event.preventDefault();
    clock.play(false);
  });

  panel.on("target", ({ valueAsNumber }) => {
    annealer.target = valueAsNumber;
    carryOn(clock.playing || !reducedMotion.matches);
  });
  panel.on("play", () => carryOn(!clock.playing));
  panel.on("step", () => {
    carryOn(false);
    step();
  });
  panel.on("reheat", () => {
    annealer.reheat();
    carryOn(clock.playing || !reducedMotion.matches);
  });
  panel.on("reset", () => {
    annealer = new Annealer(network, annealer.target, schedule);
    trace.add(0, startApl);
    carryOn(false);
  });
  panel.on("turn", () => {
    picker.turn();
    clock.redraw();
  });
  panel.on("swap", () => {
    const { obstacle, apl } = annealer.examine(picker.ends);
    if (obstacle) return;
    annealer.make(picker.ends, apl);
    trace.add(++annealer.steps, apl);
    carryOn(false);
    picture.focus({ preventScroll: true }); // the button is about to be disabled
  });

  annealer.target = panel.input("target").valueAsNumber;
  trace.add(0, startApl);
  panel.show({
    drawing,
    get annealer() {
      return annealer;
    },
  });
}
