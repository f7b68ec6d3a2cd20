"""Exact distances between all pairs: choose the search, and cut it into jobs."""

import math

import numpy as np

from lib.kernels.compiling import require_compiler
from lib.kernels.network import Network
from lib.kernels.search import count_in_parallel, count_one_by_one, distances_from
from lib.kernels.threads import LONGEST_JOB, run_all, thread_count
from lib.kernels.vectors import BITS

# The search from 512 sources passes over every edge at every level, the plain search once for each
# source. So the plain one wins where the levels run into the hundreds, as on a long ring.
MANY_LEVELS = 400


def count_pairs(network: Network) -> np.ndarray:
    """Entry d is the number of unordered pairs at distance d. The network must be connected."""
    size, arcs = network.size, len(network.neighbours)
    levels = int(distances_from(network, 0).max())
    # A search takes `group` sources at a time, and visits about `cost` edges for them.
    if levels > MANY_LEVELS:
        count, group, cost = count_one_by_one, 1, 3 * arcs
    else:
        require_compiler()
        count, group, cost = count_in_parallel, BITS, levels * arcs
    groups_per_thread = math.ceil(size / (group * thread_count()))
    sources = group * max(1, min(LONGEST_JOB // cost, groups_per_thread))  # in each job

    def job(first: int) -> np.ndarray:
        counts = np.zeros(2 * levels + 1, np.int64)  # no distance is more than twice node 0's
        count(network, first, min(first + sources, size), counts)
        return counts

    parts = run_all(job, range(0, size, sources), arcs * sources / group)
    counts = sum(parts[1:], parts[0]) // 2  # each pair was found from both its ends
    counts[0] = 0  # a node and itself are no pair
    diameter = counts.nonzero()[0][-1]
    return counts[: diameter + 1]


def exact_apl(network: Network) -> float:
    """The mean distance, as a ratio of whole numbers and so the same on every machine."""
    counts = count_pairs(network)
    return int(counts @ np.arange(len(counts))) / network.pairs
