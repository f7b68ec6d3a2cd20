"""The paper's majority-rule model."""

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from lib import checks
from lib.compact import compact
from lib.kernels.network import Network
from lib.kernels.random_updates import advance_at_random
from lib.kernels.random_words import new_stream
from lib.kernels.rule import WORD, advance, binary_digits, count_active
from lib.kernels.threads import run_all

LONGEST_JOB = 50_000_000  # edge visits: a fraction of a second, so that Ctrl-C is heard


def simulate(
    graph: nx.Graph,
    *,
    epsilon: float = 0.1,
    initial_density: ArrayLike = 0.9,
    steps: int = 1000,
    replicas: int = 1,
    initial_states: ArrayLike | None = None,
    update: str = "synchronous",
    rng: checks.Seed = None,
) -> np.ndarray:
    """Run the majority rule, and return the density of active nodes over time.

    A node of degree k, with sigma active nodes among its neighbours and itself, is active after its
    update with probability 1 - epsilon if sigma > (k + 1) / 2, with probability 0 if sigma = 0, and
    with probability epsilon otherwise.

    Parameters
    ----------
    graph
        A simple undirected graph, which need not be connected.
    epsilon
        The noise: at least 0, and less than 0.5.
    initial_density
        The share of nodes that start active, rounded to whole nodes and chosen at random for each
        replica. One number, or one for each replica.
    steps
        The number of time steps.
    replicas
        The number of independent runs. With synchronous updates, up to 64 cost as much as one.
    initial_states
        Replaces `initial_density`: a 0 or 1 for each node, in the order of `list(graph)`. One row
        for all replicas, or one row for each.
    update
        "synchronous" updates all nodes at once. With "random", a step is N single updates, each of
        a node drawn uniformly with replacement.
    rng
        A seed or a `numpy.random.Generator`.

    Returns
    -------
    numpy.ndarray
        Of shape (replicas, steps + 1). Column 0 is the start.

    Raises
    ------
    ValueError
        If the graph or an argument is unfit.
    """
    steps = checks.whole_number("steps", steps, 0)
    runs, _ = _start(graph, epsilon, initial_density, replicas, initial_states, update, rng)
    return runs.densities(steps)


def simulate_states(
    graph: nx.Graph,
    *,
    epsilon: float = 0.1,
    initial_density: ArrayLike = 0.9,
    steps: int = 1000,
    replicas: int = 1,
    initial_states: ArrayLike | None = None,
    update: str = "synchronous",
    every: int = 1,
    rng: checks.Seed = None,
) -> np.ndarray:
    """As `simulate`, and for one seed the very same runs, but return every node's state.

    Parameters
    ----------
    every
        Keep the states at steps 0, `every`, 2 `every`, and so on.

    Returns
    -------
    numpy.ndarray
        Booleans of shape (replicas, steps // every + 1, nodes), in the order of `list(graph)`.
    """
    steps, every = checks.whole_number("steps", steps, 0), checks.whole_number("every", every, 1)
    runs, places = _start(graph, epsilon, initial_density, replicas, initial_states, update, rng)
    states = np.empty((runs.replicas, steps // every + 1, len(graph)), bool)
    for frame in range(states.shape[1]):
        runs.advance(every if frame else 0)
        states[:, frame] = runs.states()[:, places]
    return states


class Replicas:
    """Independent runs of the rule on a compact network, from the rows of `start`.

    They go in blocks, each with its own noise, so that threads cannot change the result. A block is
    a word for each node: of 64 replicas, or of one if the updates are random.
    """

    def __init__(
        self,
        network: Network,
        start: np.ndarray,
        epsilon: float,
        rng: np.random.Generator,
        update: str = "synchronous",
    ) -> None:
        self.network, self.replicas, self.epsilon = network, len(start), float(epsilon)
        self.width = WORD if update == "synchronous" else 1
        self.blocks, self.streams = [], []
        for first in range(0, self.replicas, self.width):
            rows, bits = start[first : first + self.width], np.zeros((network.size, WORD), bool)
            bits[:, : len(rows)] = rows.T
            self.blocks.append(np.packbits(bits, axis=1, bitorder="little").view("<u8").ravel())
            self.streams.append(new_stream(rng))

    def advance(self, steps: int) -> np.ndarray:
        """Take `steps` steps, and return each replica's count of active nodes after each."""
        counts = np.zeros((len(self.blocks), steps, self.width), np.int64)
        work = len(self.network.neighbours) + self.network.size + 100
        at_once, digits = max(1, LONGEST_JOB // work), binary_digits(self.epsilon)

        def job(place: tuple[int, int]) -> None:
            index, first = place
            words, rows = self.blocks[index], counts[index, first : first + at_once]
            if self.width == WORD:
                advance(self.network, words, digits, rows, self.streams[index])
            else:
                advance_at_random(self.network, words, self.epsilon, rows, self.streams[index])

        for first in range(0, steps, at_once):
            alive = [(index, first) for index, words in enumerate(self.blocks) if words.any()]
            run_all(job, alive, work * min(steps, at_once) / 10)
        return counts.transpose(0, 2, 1).reshape(len(counts) * self.width, steps)[: self.replicas]

    def densities(self, steps: int) -> np.ndarray:
        """Each replica's share of active nodes, now and after each of `steps` steps."""
        now = np.zeros((len(self.blocks), WORD), np.int64)
        for words, row in zip(self.blocks, now, strict=True):
            count_active(words, row)
        counts = now[:, : self.width].reshape(-1, 1)[: self.replicas], self.advance(steps)
        return np.concatenate(counts, axis=1) / self.network.size

    def states(self) -> np.ndarray:
        """Booleans of shape (replicas, nodes)."""
        words = np.stack(self.blocks, axis=1)
        if self.width == 1:
            return words.T.astype(bool)
        return np.unpackbits(words.view(np.uint8), 1, self.replicas, "little").T


def _start(
    graph: nx.Graph,
    epsilon: float,
    density: ArrayLike,
    replicas: int,
    given: ArrayLike | None,
    update: str,
    rng: checks.Seed,
) -> tuple[Replicas, np.ndarray]:
    """The runs that the arguments ask for, and the place in them of each node of `graph`."""
    if checks.number("epsilon", epsilon, 0, 0.5) == 0.5:
        raise ValueError("epsilon is 0.5, which leaves no rule to follow; give less than 0.5.")
    replicas = checks.whole_number("replicas", replicas, 1)
    checks.choice("update", update, ("synchronous", "random"))
    network, labels = compact(graph)
    number = {label: index for index, label in enumerate(labels)}
    places = np.array([number[label] for label in graph])
    rng = checks.generator(rng)
    if given is None:
        start = random_states(density, replicas, len(graph), rng)
    else:
        start = _given_states(given, replicas, len(graph))[:, np.argsort(places)]
    return Replicas(network, start, epsilon, rng, update), places


def random_states(
    density: ArrayLike, replicas: int, size: int, rng: np.random.Generator
) -> np.ndarray:
    """A row for each replica, in which a share `density` of `size` nodes is active."""
    shares = [checks.number("initial_density", share, 0, 1) for share in np.ravel(density).tolist()]
    if len(shares) not in (1, replicas):
        raise ValueError(
            f"initial_density has {len(shares)} values but replicas is {replicas}; "
            "give one value, or one for each replica."
        )
    states = np.zeros((replicas, size), bool)
    for row, share in zip(states, np.broadcast_to(shares, replicas), strict=True):
        active = round(share * size)
        row[:] = most_are_on = 2 * active > size  # choosing the fewer is quicker
        fewer = min(active, size - active)
        row[rng.choice(size, fewer, replace=False, shuffle=False)] = not most_are_on
    return states


def _given_states(given: ArrayLike, replicas: int, size: int) -> np.ndarray:
    states = np.asarray(given)
    if states.shape not in ((size,), (1, size), (replicas, size)):
        raise ValueError(
            f"initial_states has shape {states.shape}; with {size} nodes and replicas = {replicas} "
            f"give shape ({size},) or ({replicas}, {size})."
        )
    if not ((states == 0) | (states == 1)).all():
        raise ValueError("initial_states has values other than 0 and 1; give each node 0 or 1.")
    return np.broadcast_to(states.astype(bool), (replicas, size))
