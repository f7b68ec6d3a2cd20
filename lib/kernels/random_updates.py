"""The majority rule for one replica, with one node updated at a time.

Each update may depend on the one before, so they cannot be done together. The speed comes from
drawing a step's random numbers in advance, and from loops that are equally long for most nodes.
"""

import numpy as np

from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.random_words import STRIDE, uniform_at

ROW = 8  # neighbours


@kernel
def advance_at_random(
    network: Network, states: np.ndarray, epsilon: float, counts: np.ndarray, stream: np.ndarray
) -> None:
    """For each row of `counts`, update N nodes drawn with replacement, and count the active."""
    offsets, neighbours, _ = network
    size, degrees = len(states), np.diff(offsets)
    on = np.zeros(size + 1, np.uint8)  # the extra node is always off
    on[:size] = states
    # Each node's first `ROW` neighbours. Short rows are filled up with the extra node.
    table = np.full((size, ROW), size, np.uint32)
    for owner in range(size):
        for place in range(min(degrees[owner], ROW)):
            table[owner, place] = neighbours[offsets[owner] + place]
    nodes, noise = np.empty(size, np.uint32), np.empty(size, np.bool_)
    for step in range(len(counts)):
        counter = stream[0]
        for index in range(size):
            counter += STRIDE
            nodes[index] = uniform_at(counter) * size  # rounded down
            counter += STRIDE
            noise[index] = uniform_at(counter) < epsilon
        stream[0] = counter

        for index in range(size):
            node = nodes[index]
            sigma = np.int64(on[node])
            for place in range(ROW):
                sigma += on[table[node, place]]
            if degrees[node] > ROW:
                for edge in range(offsets[node] + ROW, offsets[node + 1]):
                    sigma += on[neighbours[edge]]
            # Follow the majority, or with noise do the opposite, but never switch on from nothing.
            majority = 2 * sigma > degrees[node] + 1
            on[node] = (majority != noise[index]) & (sigma > 0)  # `and` would be a hidden `if`

        counts[step, 0] = on.sum()
        if counts[step, 0] == 0:
            break
    states[:] = on[:size]
