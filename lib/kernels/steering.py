"""Swaps that shorten or lengthen edges, once the nodes have been given positions.

They are fast because no path is searched for: four positions say whether a swap is wanted.
"""

import numpy as np

from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.random_words import below, uniform
from lib.kernels.search import search
from lib.kernels.swap import apply_swap, degrees_match, free_neighbour, is_legal

SLACK = 12  # places beyond an edge's ends at which its partner may still lie


@kernel
def sweep_components(network: Network) -> tuple[np.ndarray, np.ndarray]:
    """Each node's component, and its place in a search that starts at one tip of that component."""
    size = len(network.free)
    component, place = np.full(size, -1), np.zeros(size, np.int64)
    distance, found = np.full(size, -1, np.int32), np.empty(size, np.uint32)
    for node in range(size):
        if component[node] < 0:
            found[0] = node
            for _ in range(2):  # the first search ends at a tip, and the second starts there
                count = search(network, found, 1, distance)
                for rank in range(count):
                    member = found[rank]
                    component[member], place[member], distance[member] = node, rank, -1
                found[0] = found[count - 1]
    return component, place


@kernel
def _squared_length(positions: np.ndarray, a: int, b: int) -> float:
    total = 0.0
    for axis in range(positions.shape[1]):
        total += (positions[a, axis] - positions[b, axis]) ** 2
    return total


@kernel
def steer_swaps(
    network: Network,
    line: np.ndarray,
    positions: np.ndarray,
    shorten: bool,
    heat: float,
    swaps: np.ndarray,
    draws: int,
    matches: int,
    stream: np.ndarray,
    marks: np.ndarray,
) -> int:
    """Make legal swaps that shorten (or lengthen) edges; list them in `swaps`, and count them.

    It stops after `draws` tries, or when `swaps` is full. `line` holds the nodes that have a free
    edge. To shorten, it must be in order of position, and a swap may then add up to the share
    `heat` to the squared lengths, to get out of a jam.
    """
    rank = np.zeros(len(positions), np.int64)
    for place in range(len(line)):
        rank[line[place]] = place
    made = 0
    for _ in range(draws):
        i = line[below(stream, len(line))]
        i1 = free_neighbour(network, i, stream)
        low, high = 0, len(line)
        if shorten:  # only a partner that lies alongside the edge can shorten it
            low = max(low, min(rank[i], rank[i1]) - SLACK)
            high = min(high, max(rank[i], rank[i1]) + SLACK + 1)
        j = line[low + below(stream, high - low)]
        j1 = free_neighbour(network, j, stream)
        if not degrees_match(network, i, i1, j, j1, matches):
            continue
        new = _squared_length(positions, i, j) + _squared_length(positions, i1, j1)
        old = _squared_length(positions, i, i1) + _squared_length(positions, j, j1)
        is_wanted = (new < old * (1 + heat * uniform(stream))) if shorten else (new > old)
        if not is_wanted:
            continue
        swap = swaps[made]
        swap[0], swap[1], swap[2], swap[3] = i, i1, j, j1
        if is_legal(network, swap, marks):
            apply_swap(network, swap)
            made += 1
            if made == len(swaps):
                break
    return made
