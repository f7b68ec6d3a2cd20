"""The paper's move, which keeps every degree and every triangle.

    i --- i1          i     i1
               ==>    |     |
    j --- j1          j     j1

A swap is the array (i, i1, j, j1). Both old edges are free: they lie in no triangle.

In a swap, i1 loses i and gains j1, while j loses j1 and gains i. If i and j1 have equal degrees,
neither i1 nor j sees a change in its neighbours' degrees. Likewise if j and i1 have equal degrees.
The paper's swap needs neither of these two `matches`, and the stricter swaps need one or both.
"""

import numpy as np

from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.random_words import below

DRAWS = 5000  # at random, before we go through the swaps one by one


def new_marks(network: Network) -> np.ndarray:
    """Scratch space. Row 0 holds a stamp for each node, then the last stamp used; row 1 a queue."""
    return np.zeros((2, network.size + 1), np.int64)


@kernel
def _replace(network: Network, node: int, old: int, new: int) -> None:
    position = network.offsets[node]
    while network.neighbours[position] != old:
        position += 1
    network.neighbours[position] = new


@kernel
def apply_swap(network: Network, swap: np.ndarray) -> None:
    """Make the swap: four array writes."""
    for end in range(4):  # an end's old partner is at position end ^ 1, its new one at end ^ 2
        _replace(network, swap[end], swap[end ^ 1], swap[end ^ 2])


@kernel
def undo_swap(network: Network, swap: np.ndarray) -> None:
    """Take back the swap, leaving the arrays exactly as they were."""
    for end in range(4):
        _replace(network, swap[end], swap[end ^ 2], swap[end ^ 1])


@kernel
def _are_strangers(network: Network, a: int, b: int, marks: np.ndarray) -> bool:
    """Whether a and b are distinct, are not adjacent and have no common neighbour."""
    offsets, neighbours, _ = network
    marks[0, -1] += 1
    marks[0, a] = stamp = marks[0, -1]
    for position in range(offsets[a], offsets[a + 1]):
        marks[0, neighbours[position]] = stamp
    for position in range(offsets[b], offsets[b + 1]):
        if marks[0, neighbours[position]] == stamp:
            return False
    return True


@kernel
def _are_connected(network: Network, a: int, b: int, marks: np.ndarray) -> bool:
    """Search from both nodes until the searches meet, or one of them runs out of nodes."""
    offsets, neighbours, _ = network
    side, queue = marks[0], marks[1]
    side[-1] += 2
    side_a = side[-1] - 1
    side[a], side[b] = side_a, side_a + 1
    queue[0], queue[1] = a, b
    head, tail, waiting_for_a = 0, 2, 1
    while 0 < waiting_for_a < tail - head:
        node = queue[head]
        head += 1
        on_side_a = side[node] == side_a
        waiting_for_a -= on_side_a
        for position in range(offsets[node], offsets[node + 1]):
            other = neighbours[position]
            if side[other] < side_a:
                side[other] = side[node]
                queue[tail] = other
                tail += 1
                waiting_for_a += on_side_a
            elif side[other] != side[node]:
                return True
    return False


@kernel
def _has_edge(network: Network, a: int, b: int) -> bool:
    for position in range(network.offsets[a], network.offsets[a + 1]):
        if network.neighbours[position] == b:
            return True
    return False


@kernel
def _equal_degrees(network: Network, a: int, b: int) -> bool:
    offsets = network.offsets
    return offsets[a + 1] - offsets[a] == offsets[b + 1] - offsets[b]


@kernel
def degrees_match(network: Network, i: int, i1: int, j: int, j1: int, matches: int) -> bool:
    """Whether the degrees are equal in at least `matches` of the pairs (i, j1) and (j, i1)."""
    if matches == 2:
        return _equal_degrees(network, i, j1) and _equal_degrees(network, j, i1)
    if matches == 1:
        return _equal_degrees(network, i, j1) or _equal_degrees(network, j, i1)
    return True


@kernel
def is_legal(network: Network, swap: np.ndarray, marks: np.ndarray) -> bool:
    """Whether the swap's edges are still there, and it keeps triangles and connectedness."""
    i, i1, j, j1 = swap[0], swap[1], swap[2], swap[3]
    if not (_are_strangers(network, i, j, marks) and _are_strangers(network, i1, j1, marks)):
        return False
    if not (_has_edge(network, i, i1) and _has_edge(network, j, j1)):
        return False
    apply_swap(network, swap)
    # Every node still reaches one of the four ends, and the new edges join those in pairs.
    connected = _are_connected(network, i, i1, marks)
    undo_swap(network, swap)
    return connected


@kernel
def free_neighbour(network: Network, node: int, stream: np.ndarray) -> int:
    """One of the node's free neighbours, uniformly."""
    position = network.offsets[node] + below(stream, network.free[node])
    return int(np.int64(network.neighbours[position]))


@kernel
def draw_swaps(
    network: Network,
    pool: np.ndarray,
    partners: np.ndarray,
    matches: int,
    swaps: np.ndarray,
    stream: np.ndarray,
    marks: np.ndarray,
) -> int:
    """Fill `swaps` with legal swaps, and return how many were found.

    i is drawn from all of `pool`, and j from the stretch of it that `partners[i1]` marks out.
    """
    for found in range(len(swaps)):
        swap = swaps[found]
        for _ in range(DRAWS):
            i = pool[below(stream, len(pool))]
            i1 = free_neighbour(network, i, stream)
            first, end = partners[i1, 0], partners[i1, 1]
            j = pool[first + below(stream, end - first)]
            j1 = free_neighbour(network, j, stream)
            swap[0], swap[1], swap[2], swap[3] = i, i1, j, j1
            if degrees_match(network, i, i1, j, j1, matches) and is_legal(network, swap, marks):
                break
        else:
            return found
    return len(swaps)


@kernel
def find_swap(
    network: Network,
    i: int,
    i1: int,
    far: np.ndarray,
    matches: int,
    swap: np.ndarray,
    marks: np.ndarray,
) -> bool:
    """Try i-i1 with each free edge of the nodes `far`, and leave a legal swap in `swap`."""
    swap[0], swap[1] = i, i1
    for j in far:
        for position in range(network.offsets[j], network.offsets[j] + network.free[j]):
            j1 = int(np.int64(network.neighbours[position]))
            swap[2], swap[3] = j, j1
            if degrees_match(network, i, i1, j, j1, matches) and is_legal(network, swap, marks):
                return True
    return False
