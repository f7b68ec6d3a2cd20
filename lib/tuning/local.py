"""The paper's annealer, with each swap judged from the nodes nearest to it.

An exact APL for every swap is what makes `exact` slow. Here a `Judge` gives most verdicts from an
estimate, a batch of swaps at a time. The exact APL is computed for the swaps that stay in doubt,
and at checkpoints, so every APL that the run reports is exact.
"""

import math
from collections.abc import Callable

import numpy as np

from lib.kernels.all_pairs import exact_apl
from lib.kernels.swap import apply_swap, undo_swap
from lib.tuning.exact import anneal_exactly
from lib.tuning.judge import Judge
from lib.tuning.proposals import Proposals
from lib.tuning.run import Run
from lib.tuning.schedule import Schedule, allowance

CALIBRATION = 8  # swaps
Witness = Callable[[np.ndarray, float, bool], None]


class _Checkpoints:
    """Decides when to compute the exact APL: now and then, and ever more often near the target."""

    def __init__(self, run: Run) -> None:
        self.run, self.interval = run, max(100, run.network.size // 10)
        self.steps, self.accepted = run.steps, run.accepted
        self.pace = 0.0  # the APL's recent movement for each accepted swap
        self.allowed = 0.0  # swaps that may be accepted before the next checkpoint

    def take(self, apl: float | None = None) -> None:
        """Report the exact APL, which is computed unless it is given or nothing has changed."""
        run, moves = self.run, self.run.accepted - self.accepted
        if apl is None:
            apl = exact_apl(run.network) if moves else run.apl
        if moves:  # a high pace is believed at once, and forgotten slowly
            self.pace = max(0.8 * self.pace, abs(apl - run.apl) / moves, 1 / run.pairs)
        run.report(apl)
        run.watch_for_plateau()
        if moves:  # go at most a third of the way to the next goal unchecked, and speed up gently
            room = abs(run.next_goal() - apl)
            self.allowed = min(2 * self.allowed + 1, room / (3 * self.pace))
        self.steps, self.accepted = run.steps, run.accepted

    def due(self) -> bool:
        """Whether so many swaps were accepted, or tried, that it is time for a checkpoint."""
        moves = self.run.accepted - self.accepted
        return moves >= max(1, self.allowed) or self.run.steps - self.steps >= self.interval

    def flush(self) -> None:
        """Make `run.apl` the APL of the network as it is now."""
        if self.run.accepted > self.accepted:
            self.take()


def _apl_after(run: Run, swap: np.ndarray) -> float:
    """The exact APL that the swap would give. The network is left as it is."""
    apply_swap(run.network, swap)
    apl = exact_apl(run.network)
    undo_swap(run.network, swap)
    return apl


def anneal_locally(
    run: Run,
    proposals: Proposals,
    schedule: Schedule,
    neighbourhood: int,
    witness: Witness | None = None,
) -> None:
    """The same proposals, schedule and Metropolis rule as `anneal_exactly`.

    `witness` is shown each swap, the rise that its step allows and the verdict, before it is made.
    """
    judge = Judge(run.network, neighbourhood)
    if not judge.widths:  # the network is so small that estimates would save nothing
        return anneal_exactly(run, proposals, schedule)
    sample = proposals.draw(CALIBRATION)
    judge.calibrate(sample, np.array([_apl_after(run, swap) - run.apl for swap in sample]))

    checkpoints, next_review = _Checkpoints(run), 0
    while run.going():
        if run.steps >= next_review:
            judge.choose_widths(run.apl)
            next_review = run.steps + 2 * checkpoints.interval
        swaps = proposals.draw(judge.batch_size())
        _try_batch(swaps, proposals, schedule, judge, checkpoints, witness)
    checkpoints.take()


def _try_batch(
    swaps: np.ndarray,
    proposals: Proposals,
    schedule: Schedule,
    judge: Judge,
    checkpoints: _Checkpoints,
    witness: Witness | None,
) -> None:
    """Have the swaps judged together, and then try them one after another."""
    run = checkpoints.run
    temperatures = [schedule.at(run.steps + ahead) for ahead in range(len(swaps))]
    allowances = [allowance(temperature, proposals.rng) for temperature in temperatures]
    heading = math.copysign(1, run.target - run.apl)

    for index, opinion in enumerate(judge.climb(swaps, heading, np.array(allowances))):
        swap, accept, apl = swaps[index], opinion.accept, None
        if not proposals.is_legal(swap):
            continue  # an earlier swap of this batch took its edge: not a step

        # The exact APL decides if the judge is in doubt. And so near the target that one swap could
        # overshoot, no estimate may say "accept".
        if accept is None or (accept and checkpoints.allowed < 1):
            checkpoints.flush()
            if not run.going():
                return
            apl = _apl_after(run, swap)
            accept = run.rise(apl) <= allowances[index]
        judge.learn(opinion, accept)
        if witness:
            witness(swap, allowances[index], accept)

        run.temperature = temperatures[index]
        run.steps += 1
        if accept:
            apply_swap(run.network, swap)
            run.accepted += 1
        if accept and apl is not None:  # the new APL is known, so this checkpoint costs nothing
            checkpoints.take(apl)
        elif checkpoints.due():
            checkpoints.take()

        # Once the target is passed, the remaining opinions face the wrong way.
        if not run.going() or (run.target - run.apl) * heading < 0:
            return
