// The twins: the majority rule on two chains from one start, beside the measures of each.

/** @import { RuleData } from "./rule_controls.js" */
/** @import { Snapshot } from "./snapshot.js" */
import { Panel } from "./panel.js";
import { controlRule } from "./rule_controls.js";

/** @param {HTMLElement} root @param {string} markup @param {RuleData} data */
export function mount(root, markup, data) {
  const panel = new Panel(root, markup);

  /** @param {string} column @param {Snapshot} snapshot */
  function describe(column, { apl, measures }) {
    const sign = measures.assortativity < 0 ? "−" : "+";
    panel.write({
      [`${column}-degree`]: measures.degree.toFixed(2),
      [`${column}-clustering`]: measures.clustering.toFixed(4),
      [`${column}-length`]: apl.toFixed(2), // the annealer stops within 0.001 of its target
      [`${column}-assortativity`]: sign + Math.abs(measures.assortativity).toFixed(3),
    });
  }

  return controlRule(panel, data, ["left-", "right-"], ([left, right]) => {
    describe("start", left.untouched);
    describe("left", left.snapshot);
    describe("right", right.snapshot);
  });
}
