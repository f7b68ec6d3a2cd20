"""The majority rule for one replica, with one node updated at a time."""

import numpy as np

from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.random_words import STRIDE, scramble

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
    # Rows of one length, filled up with the extra node, spare the processor a guess at each degree.
    rows = np.full((size, ROW), size, np.uint32)
    for owner in range(size):
        for place in range(min(degrees[owner], ROW)):
            rows[owner, place] = neighbours[offsets[owner] + place]
    nodes, flipped = np.empty(size, np.uint32), np.empty(size, np.bool_)
    for step in range(len(counts)):
        counter = stream[0]
        for index in range(size):  # drawn in advance, so that it runs on vectors
            nodes[index] = (scramble(counter + STRIDE) >> np.uint64(11)) * 2.0**-53 * size
            counter += STRIDE + STRIDE
            flipped[index] = (scramble(counter) >> np.uint64(11)) * 2.0**-53 < epsilon
        stream[0] = counter
        for index in range(size):
            node = nodes[index]
            sigma = np.int64(on[node])
            for place in range(ROW):
                sigma += on[rows[node, place]]
            if degrees[node] > ROW:
                for edge in range(offsets[node] + ROW, offsets[node + 1]):
                    sigma += on[neighbours[edge]]
            on[node] = ((2 * sigma > degrees[node] + 1) != flipped[index]) & (sigma > 0)
        counts[step, 0] = on.sum()
        if counts[step, 0] == 0:
            break
    states[:] = on[:size]
