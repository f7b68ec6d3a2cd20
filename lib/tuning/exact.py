"""The paper's annealer, to the letter: every verdict is the one that the full APL gives."""

import numpy as np

from lib.kernels.all_pairs import exact_apl
from lib.kernels.distance_matrix import bound_change, rows_from, update
from lib.kernels.swap import apply_swap, undo_swap
from lib.tuning.proposals import Proposals
from lib.tuning.run import Run
from lib.tuning.schedule import Schedule, allowance

# These decide only where a matrix of distances is quicker than a search, never what the chain does.
MOST_NODES, LEAST_APL = 2048, 5
REVIEW = 4000  # steps
MOST_ACCEPTED, MOST_UPDATED = 0.1, 0.2  # shares of the steps


class _Matrix:
    """All distances. On the way up, they prove of most swaps that they make too many shortcuts."""

    def __init__(self, run: Run) -> None:
        self.run, self.since, self.updates = run, run.steps, 0
        self.now = rows_from(run.network, np.arange(run.network.size))
        self.next = np.empty_like(self.now)

    def apl_after(self, swap: np.ndarray, allowed: float) -> float:
        """The APL now that `swap` is made, or an upper bound that is itself too low to accept."""
        run = self.run
        change = bound_change(run.network, swap, self.now, -allowed * run.pairs - 1)
        bound = (round(run.apl * run.pairs) + change) / run.pairs
        if bound <= run.target and run.rise(bound) > allowed:
            return bound
        self.updates += 1
        return update(run.network, swap, self.now, self.next) / run.pairs

    def accept(self) -> None:
        self.now, self.next = self.next, self.now

    def pays(self) -> bool:
        return self.updates < 20 + MOST_UPDATED * (self.run.steps - self.since)


def anneal_exactly(run: Run, proposals: Proposals, schedule: Schedule) -> None:
    """Steps 0 to 5 of the paper, until the run stops."""
    matrix, accepted_before = None, 0
    while run.going():
        run.temperature = schedule.at(run.steps)
        swap = proposals.draw(1)[0]
        allowed = allowance(run.temperature, proposals.rng)
        apply_swap(run.network, swap)
        apl = matrix.apl_after(swap, allowed) if matrix else exact_apl(run.network)
        if run.rise(apl) <= allowed:
            run.accepted += 1
            if matrix:
                matrix.accept()
        else:
            undo_swap(run.network, swap)
            apl = run.apl
        run.steps += 1
        run.report(apl)
        run.watch_for_plateau()

        if matrix and not matrix.pays():
            matrix = None
        if run.steps % REVIEW == 0:
            cold = run.accepted - accepted_before < MOST_ACCEPTED * REVIEW
            if cold and run.network.size <= MOST_NODES and LEAST_APL <= apl < run.target:
                matrix = matrix or _Matrix(run)
            accepted_before = run.accepted
