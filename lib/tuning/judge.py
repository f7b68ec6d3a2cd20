"""Estimate what swaps do to the APL, looking only as far as each verdict needs.

A look of some *width* searches from that many of the nodes nearest to a swap (`kernels/nearby.py`).
Its *margin* says by how much the estimate passes the Metropolis rule, or fails it if negative. Most
swaps are so clearly good or bad that the narrowest look settles them.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from lib.kernels.compiling import require_compiler
from lib.kernels.nearby import SLOTS, crowding, local_changes
from lib.kernels.network import Network
from lib.kernels.search import distances_from
from lib.kernels.threads import run_all, thread_count
from lib.kernels.vectors import LANE_BITS

WIDEN = 4  # each look is so many times as wide as the last
SOURCES = SLOTS * LANE_BITS  # nodes searched from in one pass over the network
# Each width has a band of doubt around the Metropolis threshold, and a swap inside it is looked at
# more widely. The band tunes itself until the wider look overrules this share of them. As the share
# is one half at the threshold itself, it is then near nothing at the band's edge and beyond. The
# first width errs most and is cheapest to check, so it is doubted most.
OVERRULED_FIRST, OVERRULED = 0.1, 0.2
BAND_RATE, LEAN_RATE = 0.1, 0.01  # how quickly the verdicts teach


@dataclass
class Opinion:
    """What the neighbourhoods make of one swap."""

    crowding: float  # in units of its typical size, and signed as a move towards the target
    accept: bool | None = None  # None if even the widest is in doubt
    guesses: dict[int, bool] = field(default_factory=dict)  # of the widths that were in doubt


class Judge:
    """A ladder of ever wider neighbourhoods. Above its last rung stands the exact APL.

    A neighbourhood misses the pairs that lie beyond it at both ends, and an edge between crowded
    nodes carries more of those. Its errors would therefore all lean one way, and add up over a run
    to a different network. So each width learns its lean, and its estimates are corrected by it.
    """

    def __init__(self, network: Network, neighbourhood: int) -> None:
        self.network, self.degrees = network, np.diff(network.offsets)
        self.pairs = network.pairs
        self.bands: dict[int, float] = {}
        while 4 * neighbourhood <= network.size:  # any wider saves too little on the exact APL
            self.bands[neighbourhood] = np.inf
            neighbourhood *= WIDEN
        self.widths = list(self.bands)  # those in use
        self.leans = dict.fromkeys(self.bands, 0.0)
        self.squares, self.seen = 0.0, 0  # of every `crowding` so far

    def choose_widths(self, apl: float) -> None:
        """Leave out the neighbourhoods that are too small for the network as it is now.

        One of radius r sees every changed distance below 2r + 4. Where the typical distance is well
        beyond that, a swap can matter greatly to far nodes and yet look harmless from nearby.
        """
        size = self.network.size
        sample = [distances_from(self.network, size * k // 16) for k in range(1, 16, 2)]
        # For each radius, how many nodes lie within it of a typical node. A swap has four ends.
        within = np.bincount(np.concatenate(sample)).cumsum() / len(sample)
        radii = np.interp(list(self.bands), 4 * within, np.arange(len(within)))
        self.widths = [w for w, r in zip(self.bands, radii, strict=True) if apl <= 2 * r + 6]

    def batch_size(self) -> int:
        """How many swaps to judge at once: few enough that they hardly ever affect each other."""
        if not self.widths:
            return 1
        passes = min(8, max(1, self.network.size // 1250))
        return max(1, passes * SOURCES // self.widths[0])

    def estimate(self, swaps: np.ndarray, width: int, seen: np.ndarray | None = None) -> np.ndarray:
        """Each swap's change of APL, as seen from its `width` nearest nodes.

        `seen` has the estimates from the rung below, or NaN, and spares their part of the work.
        """
        require_compiler()
        per_pass = max(1, SOURCES // width)
        per_job = per_pass * math.ceil(len(swaps) / (per_pass * thread_count()))
        if seen is None or np.isnan(seen).all():
            narrower, changes = 0, np.empty(len(swaps))
        else:  # the kernel counts in summed distances, which are whole numbers
            narrower, changes = width // WIDEN, np.rint(seen * self.pairs)

        def job(first: int) -> None:
            part = slice(first, first + per_job)
            local_changes(self.network, swaps[part], width, changes[part], narrower)

        work = len(self.network.neighbours) * per_job * width / SOURCES
        run_all(job, range(0, len(swaps), per_job), work)
        return changes / self.pairs

    def calibrate(self, swaps: np.ndarray, changes: np.ndarray) -> None:
        """Start each band at the worst error that its width makes on swaps of known effect."""
        for width in self.bands:
            errors = np.abs(self.estimate(swaps, width) - changes)
            self.bands[width] = errors.max() + 1 / self.pairs

    def climb(self, swaps: np.ndarray, heading: float, allowances: np.ndarray) -> list[Opinion]:
        """Look at each swap ever more widely, until there is no doubt or no wider look.

        `heading` is 1 below the target and -1 above it.
        """
        crowded = heading * self._scaled_crowding(swaps)
        opinions = [Opinion(value) for value in crowded.tolist()]
        doubtful, seen = np.ones(len(swaps), bool), np.full(len(swaps), np.nan)
        adjacent = self.degrees[swaps].sum(axis=1)
        for width in self.widths:
            # A look that takes in only some of a hub's neighbours can be wrong by any amount.
            which = np.flatnonzero(doubtful & (adjacent <= width))
            if len(which) == 0:
                continue
            changes = self.estimate(swaps[which], width, seen[which])
            plain = allowances[which] + heading * changes
            # No change at all, at two widths, is a symmetry, as when two leaves change places.
            symmetric = (seen[which] == 0) & (changes == 0)
            margins = np.where(symmetric, plain, plain + self.leans[width] * crowded[which])
            # The correction can raise a doubt, but never reverses a verdict by itself.
            signs_agree = margins * plain > 0
            settled = symmetric | ((np.abs(margins) > self.bands[width]) & signs_agree)
            for index, margin, sure in zip(which.tolist(), margins.tolist(), settled, strict=True):
                if sure:
                    opinions[index].accept = margin >= 0
                else:
                    opinions[index].guesses[width] = margin >= 0
            doubtful[which], seen[which] = ~settled, changes
        return opinions

    def _scaled_crowding(self, swaps: np.ndarray) -> np.ndarray:
        """Each swap's `crowding`, over the root mean square of all so far."""
        crowded = crowding(self.network, swaps)
        self.squares += (crowded**2).sum()
        self.seen += len(swaps)
        return crowded / np.sqrt(self.squares / self.seen) if self.squares > 0 else crowded

    def learn(self, opinion: Opinion, accepted: bool) -> None:
        """Correct and doubt more each width that the verdict overruled; doubt the others less."""
        for rung, (width, guess) in enumerate(opinion.guesses.items()):
            band = self.bands[width]
            share = OVERRULED_FIRST if rung == 0 else OVERRULED
            if guess == accepted:
                band *= 1 - BAND_RATE * share
            else:
                # Lean so that a swap as crowded as this one comes nearer to the verdict it got.
                correction = LEAN_RATE * band * opinion.crowding
                self.leans[width] += correction if accepted else -correction
                band *= 1 + BAND_RATE * (1 - share)
            self.bands[width] = min(max(band, 0.5 / self.pairs), self.network.size)
