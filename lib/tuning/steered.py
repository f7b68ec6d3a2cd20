"""Just reach the target: the paper's legal swaps, chosen with purpose and made in batches.

To raise the APL, lay the nodes along a line and shorten edges, so that paths must follow the line.
To lower it, place each node by its distances from a few landmarks and lengthen edges instead.
"""

import numpy as np

from lib.kernels.all_pairs import exact_apl
from lib.kernels.network import Network, from_arcs
from lib.kernels.search import distances_from
from lib.kernels.steering import steer_swaps, sweep_components
from lib.kernels.swap import apply_swap, undo_swap
from lib.tuning.local import anneal_locally
from lib.tuning.proposals import Proposals
from lib.tuning.run import Run
from lib.tuning.schedule import Schedule

LANDMARKS = 16
LARGEST_BATCH = 20_000  # swaps, and with MOST_DRAWS a fraction of a second
MOST_DRAWS = 1_000_000
HEAT = 1.0  # at 2 the line melts, and at 0.5 it stays jammed
STALLS = 100  # batches in a row that get nowhere, before steering gives up
SINGLE_STALLS = 1000  # single swaps, likewise
# A stricter swap stalls for want of partners of equal degree, and trying on seldom cures that.
STALLS_IF_STRICTER = 10
LINES = 4  # at most so many are laid, each from the best network so far
LEASH = 0.01  # as a share of the APL
SMALL = 200  # nodes: so few that one swap can jump the target, and that annealing costs little
LARGE = 2000  # nodes


def _ranks(*keys: np.ndarray) -> np.ndarray:
    """Each item's place when they are sorted by the last key, and ties by the key before."""
    return np.argsort(np.lexsort(keys))


def _smoothed(network: Network, values: np.ndarray, rounds: int) -> np.ndarray:
    """Move each node's value half way to the mean of its neighbours', `rounds` times."""
    owners, degrees = network.owners(), np.diff(network.offsets)
    for _ in range(rounds):
        values = (values + np.bincount(owners, values[network.neighbours]) / degrees) / 2
    return values


def _line(network: Network, again: bool) -> np.ndarray:
    """Each node's place on a line that keeps together whatever triangles hold together.

    Edges in triangles never move. Were one of them long, it would stay a shortcut for ever.
    The first line follows the network. A later one starts with the largest cluster: that may be too
    bulky to stretch, and at the end of the line its nodes are at least far from all the others.
    """
    fixed = ~network.is_free()
    rigid = from_arcs(network.size, network.owners()[fixed], network.neighbours[fixed])
    cluster, place_in_cluster = sweep_components(rigid)
    along = _smoothed(network, sweep_components(network)[1], 30)
    sizes = np.bincount(cluster)
    centres = np.bincount(cluster, along)[cluster] / sizes[cluster]
    if again:
        centres[cluster == sizes.argmax()] = -1
    return _ranks(place_in_cluster, cluster, centres)


class _Layout:
    """Positions for the nodes, and the swaps that those positions suggest."""

    def __init__(self, proposals: Proposals, up: bool, again: bool) -> None:
        self.proposals, self.network, self.up = proposals, proposals.network, up
        self.heat = 0.0  # by what share a swap may lengthen squared edges that should shorten
        if up:
            self._place(_line(self.network, again)[:, None])
        else:
            self.renew()

    def _place(self, positions: np.ndarray) -> None:
        self.positions = positions.astype(float)
        movable = np.flatnonzero(self.network.free)
        self.line = movable[np.argsort(positions[movable, 0], kind="stable")]

    def renew(self) -> None:
        """Let the nodes follow the edges that have moved."""
        if not self.up:
            landmarks = self.proposals.rng.integers(self.network.size, size=LANDMARKS).tolist()
            self._place(np.stack([distances_from(self.network, node) for node in landmarks], 1))
        elif self.heat:
            self._place(_smoothed(self.network, _ranks(self.positions[:, 0]), 4)[:, None])

    def make_swaps(self, count: int) -> np.ndarray:
        """Make up to `count` swaps, and return them."""
        swaps, draws = np.empty((count, 4), np.int64), min(MOST_DRAWS, 200 * len(self.line))
        scratch = self.proposals.matches, self.proposals.stream, self.proposals.marks
        made = steer_swaps(
            self.network, self.line, self.positions, self.up, self.heat, swaps, draws, *scratch
        )
        if made < count:  # the edges have settled, so from now on shake them
            self.heat = HEAT
        return swaps[:made]


def _keep_only(network: Network, swaps: np.ndarray, made: int, wanted: int) -> None:
    """From the network after `made` of the swaps, go to the network after `wanted` of them."""
    for swap in swaps[wanted:made][::-1]:
        undo_swap(network, swap)
    for swap in swaps[made:wanted]:
        apply_swap(network, swap)


def _cut_back(run: Run, swaps: np.ndarray, apl: float, goal: float) -> tuple[int, float]:
    """The batch passed `goal`: go back to where it did; return the swaps kept, and the APL."""
    # After `short` of the swaps the APL is still short of the goal, and after `past` it is past it.
    short, short_apl = 0, run.apl
    past, past_apl = len(swaps), apl
    made, turn = len(swaps), 0
    while past - short > 1 and abs(apl - goal) > run.tolerance and run.going():
        turn += 1  # interpolating is usually quicker, and halving, every third turn, is never slow
        share = (goal - short_apl) / (past_apl - short_apl) if turn % 3 else 0.5
        wanted = min(max(short + round(share * (past - short)), short + 1), past - 1)
        _keep_only(run.network, swaps, made, wanted)
        made, apl = wanted, exact_apl(run.network)
        if (apl - goal) * (past_apl - goal) > 0:
            past, past_apl = made, apl
        else:
            short, short_apl = made, apl
    if abs(apl - goal) <= run.tolerance:
        return made, apl
    # One swap jumps over the goal. A snapshot may be passed, but the target may not.
    wanted, apl = (short, short_apl) if goal == run.target else (past, past_apl)
    _keep_only(run.network, swaps, made, wanted)
    return wanted, apl


def _in_batches(run: Run, layout: _Layout) -> bool:
    """Make ever larger batches, with one exact APL for each; return whether one overshot."""
    size, stalls = max(1, run.network.free_edge_count // 50), 0
    while run.going() and stalls < STALLS:
        if stalls >= STALLS_IF_STRICTER and _is_hopeless(run, layout.proposals):
            break
        size = int(min(size, LARGEST_BATCH, run.max_steps - run.steps))
        swaps, goal = layout.make_swaps(size), run.next_goal()
        kept = len(swaps)
        apl = exact_apl(run.network) if kept > 0 else run.apl
        overshot = (apl - goal) * (run.apl - goal) < 0
        if overshot:
            kept, apl = _cut_back(run, swaps, apl, goal)
        elif not layout.up and apl >= run.apl:  # on the way up, a dip is often the price of a climb
            _keep_only(run.network, swaps, kept, 0)
            kept, apl = 0, run.apl
        size = 2 * size if kept == len(swaps) else max(1, size // 2)
        gain = run.energy(run.best.apl) - run.energy(apl)
        stalls = 0 if gain > apl / 1000 else stalls + 1
        run.steps += len(swaps)
        run.accepted += kept
        run.report(apl)
        if overshot and goal == run.target:
            return True
        layout.renew()
    return False


def _one_by_one(run: Run, layout: _Layout, leash: float) -> None:
    """Keep the layout's swaps that bring the APL nearer to the target, or to within `leash`."""
    if run.going():
        run.return_to_best()
    layout.heat, stalls, last_gain = HEAT, 0, run.apl
    while run.going() and stalls < SINGLE_STALLS:
        if stalls % 100 == 0:
            layout.renew()
        swaps = layout.make_swaps(1)
        if len(swaps) == 0:
            return
        apl = exact_apl(run.network)
        if run.rise(apl) <= 0 or run.energy(apl) < leash:
            run.accepted += 1
        else:
            undo_swap(run.network, swaps[0])
            apl = run.apl
        run.steps += 1
        run.report(apl)
        stalls += 1
        if not run.is_flat(last_gain, run.best.apl):
            stalls, last_gain = 0, run.best.apl


def _is_hopeless(run: Run, proposals: Proposals) -> bool:
    """Whether a stricter swap is stuck so far from the target that slower searches are futile.

    Each of their swaps costs an exact APL, so on a large network they would take many minutes.
    """
    is_far = run.energy(run.best.apl) > LEASH * run.best.apl
    return proposals.matches > 0 and is_far and run.network.size >= LARGE


def steer(run: Run, proposals: Proposals, neighbourhood: int) -> None:
    """Steer in batches, then swap by swap. If that is not enough, let the annealer try."""
    proposals.draw(1)  # raises if nothing can move
    up = run.target > run.apl
    for attempt in range(LINES if up else 1):
        layout, before = _Layout(proposals, up, again=attempt > 0), run.apl
        overshot = _in_batches(run, layout)
        if overshot or not _is_hopeless(run, proposals):
            _one_by_one(run, layout, leash=0)
        # On a long network a swap moves the APL by a lot or hardly at all, so a small gap may never
        # close. Wandering about the target offers a new gap at every step.
        near = up and run.energy(run.apl) < LEASH * run.apl
        if near:
            _one_by_one(run, layout, leash=LEASH * run.apl)
        if not run.going():
            return
        run.return_to_best()
        if run.is_flat(before, run.apl) and not near:
            break
    if _is_hopeless(run, proposals):
        run.plateau = True
        return
    _finish_by_annealing(run, proposals, neighbourhood)


def _finish_by_annealing(run: Run, proposals: Proposals, neighbourhood: int) -> None:
    """Anneal cold, which spoils nothing. If a small network is still stuck, start again hot."""
    anneal_locally(run, proposals, Schedule(temperature=0), neighbourhood)
    if run.plateau and not run.extreme and run.network.size < SMALL:
        run.plateau = False
        run.return_to_best()
        anneal_locally(run, proposals, Schedule(), neighbourhood)
