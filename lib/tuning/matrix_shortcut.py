"""A quicker way to the exact annealer's verdicts, for small networks that have grown long.

Late in a climb nearly every swap makes a shorter way between many nodes, and is rejected. A matrix
of all distances can prove that of most swaps, without a search from every node. But it is costly
to update, so it is kept only while few swaps need that.
"""

import numpy as np

from lib.kernels.distance_matrix import bound_change, rows_from, update
from lib.tuning.run import Run

# These decide only when the matrix is used, never what the annealer does.
MOST_NODES, LEAST_APL = 2048, 5
REVIEW = 4000  # steps between two looks at whether to switch it on
MOST_ACCEPTED, MOST_UPDATED = 0.1, 0.2  # shares of the steps


class MatrixShortcut:
    """Follows a run of the exact annealer, and switches itself on and off."""

    def __init__(self, run: Run) -> None:
        self.run, self.is_on = run, False
        self.accepted_at_review = self.on_since = self.updates = 0
        self.distances = self.after_swap = np.empty((0, 0), np.int16)  # until it is switched on

    def apl_after(self, swap: np.ndarray, allowed: float) -> float:
        """The APL now that `swap` is made, or an upper bound that is itself too low to accept."""
        run, pairs = self.run, self.run.pairs
        change = bound_change(run.network, swap, self.distances, enough=-allowed * pairs - 1)
        bound = (round(run.apl * pairs) + change) / pairs
        if bound <= run.target and run.rise(bound) > allowed:
            return bound
        self.updates += 1
        return update(run.network, swap, self.distances, self.after_swap) / pairs

    def follow(self, accepted: bool) -> None:
        """Take note of the step that has just ended."""
        run = self.run
        if self.is_on:
            if accepted:
                self.distances, self.after_swap = self.after_swap, self.distances
            self.is_on = self.updates < 20 + MOST_UPDATED * (run.steps - self.on_since)
        if run.steps % REVIEW == 0:
            is_cold = run.accepted - self.accepted_at_review < MOST_ACCEPTED * REVIEW
            suits = run.network.size <= MOST_NODES and LEAST_APL <= run.apl < run.target
            if is_cold and suits and not self.is_on:
                self._switch_on()
            self.accepted_at_review = run.accepted

    def _switch_on(self) -> None:
        self.distances = rows_from(self.run.network, np.arange(self.run.network.size))
        self.after_swap = np.empty_like(self.distances)
        self.is_on, self.on_since = True, self.run.steps
        self.updates = 0
