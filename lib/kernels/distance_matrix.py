"""What a swap does to a matrix of all distances, worked out from the swap's four ends.

Afterwards, two nodes are no farther apart than by way of any end. And if no shortest path between
them used a removed edge, they are no farther apart than before. That bounds every distance from
above, at the price of four searches in place of N. The rest is sums and minima of short integers
along the matrix's rows, of which the processor does dozens at once.

The kernels take the network after the swap, and the matrix from before it, `old`. In all of them
`before` and `after` have four rows: the distances from i, i1, j and j1 to every node.
"""

import math

import numpy as np

from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.vectors import ONE

Short = np.int16  # numba widens every sum; narrowing it again keeps many of them to a vector
PADDING = 128  # rows are filled up with zeros to a multiple of this, so loops have no slow tail


@kernel
def rows_from(network: Network, nodes: np.ndarray) -> np.ndarray:
    """The distances from each of `nodes`, as the rows of a matrix. The network must be connected.

    This breadth-first search has no `if` on whether a node is new, which no processor can guess.
    It writes every neighbour at the queue's tail, and moves the tail on only past a new one.
    """
    offsets, neighbours, _ = network
    size = len(network.free)
    rows = np.zeros((len(nodes), math.ceil(size / PADDING) * PADDING), Short)
    queue = np.empty(size + 1, np.uint32)
    for index, source in enumerate(nodes):
        row, tail = rows[index], ONE
        row[:size] = size  # more than any distance, so it stands for "not reached yet"
        row[source], queue[0] = 0, source
        for head in range(np.uint64(size)):
            node = queue[head]
            farther = row[node] + 1
            for edge in range(np.uint64(offsets[node]), np.uint64(offsets[node + ONE])):
                other = neighbours[edge]
                queue[tail] = other
                tail += np.uint64(row[other] == size)
                row[other] = min(row[other], farther)
    return rows


@kernel
def _bound_row(
    old: np.ndarray, before: np.ndarray, after: np.ndarray, s: int | np.integer, new: np.ndarray
) -> None:
    """Fill `new` with the upper bounds on the distances from s to every node t."""
    b0, b1, b2, b3 = before[0, s], before[1, s], before[2, s], before[3, s]
    a0, a1, a2, a3 = after[0, s], after[1, s], after[2, s], after[3, s]
    for t in range(len(new)):
        # The shortest old path from s to t along a removed edge, not counting that edge itself.
        by_old_edge = min(
            min(Short(b0 + before[1, t]), Short(b1 + before[0, t])),
            min(Short(b2 + before[3, t]), Short(b3 + before[2, t])),
        )
        # The shortest new path from s to t through one of the four ends.
        by_end = min(
            min(Short(a0 + after[0, t]), Short(a1 + after[1, t])),
            min(Short(a2 + after[2, t]), Short(a3 + after[3, t])),
        )
        # If the way along a removed edge was longer than the shortest, the shortest is still there.
        was = old[s, t]
        new[t] = min(was, by_end) if was <= by_old_edge else by_end


@kernel
def _fewer(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Of two sets of nodes, the smaller."""
    return one if one.sum() < other.sum() else other


@kernel
def bound_change(network: Network, swap: np.ndarray, old: np.ndarray, enough: float) -> int:
    """A number that the change in the sum of distances cannot exceed; it stops below `enough`.

    If two nodes move apart, then for one of the removed edges each has moved away from a different
    end. So the nodes that left one end of each edge hold every pair that can add to the sum, and
    they go first. Likewise the nodes that neared one end of each new edge hold all that lower it.
    """
    before, after = old[swap], rows_from(network, swap)
    left, neared = after > before, after < before
    apart = _fewer(left[0], left[1]) | _fewer(left[2], left[3])
    closer = _fewer(neared[0], neared[2]) | _fewer(neared[1], neared[3])
    row = np.empty_like(old[0])
    # A weight for each column: 1, or 0 for the padding and for nodes whose pairs are counted.
    # Multiplying by it, where an `if` would be plainer, lets the sum below run on vectors.
    uncounted = np.ones_like(old[0])
    uncounted[len(old) :] = 0
    change = 0
    for may_stop, nodes in ((False, apart), (True, closer & ~apart)):
        for s in np.flatnonzero(nodes):
            if may_stop and change < enough:
                break
            _bound_row(old, before, after, s, row)
            total = np.int32(0)
            for t in range(len(row)):
                total = np.int32(total + Short(Short(row[t] - old[s, t]) * uncounted[t]))
            change += int(np.int64(total))
            uncounted[s] = 0
    return change


@kernel
def _sum(row: np.ndarray) -> int:
    """`row.sum()` in 32 bits, of which a vector holds twice as many as of numba's usual 64."""
    total = np.int32(0)
    for t in range(len(row)):
        total = np.int32(total + row[t])
    return int(np.int64(total))


@kernel
def update(network: Network, swap: np.ndarray, old: np.ndarray, new: np.ndarray) -> int:
    """Fill `new` with the exact distances, and return their sum over unordered pairs.

    Start from the bounds, and lower each row to one more than its neighbours' until none changes.
    The row of a node that has moved away from no end is exact from the start.
    """
    offsets, neighbours, _ = network
    size, before, after = len(old), old[swap], rows_from(network, swap)
    sums, left = np.empty(size, np.int64), after > before
    for s in range(size):
        _bound_row(old, before, after, s, new[s])
        new[s, size:] = 0
        sums[s] = _sum(new[s])
    unsure = left[0] | left[1] | left[2] | left[3]
    due = unsure.copy()  # the rows that may still come down
    while due.any():
        for node in np.flatnonzero(due):
            due[node] = False
            row, around = new[node], neighbours[offsets[node] : offsets[node + 1]]
            for other in around:
                for t in range(len(row)):
                    row[t] = min(row[t], Short(new[other, t] + 1))
            total = _sum(row)
            if total < sums[node]:  # this row came down, so its neighbours' rows may follow
                sums[node] = total
                for other in around:
                    due[other] = unsure[other]
    return int(sums.sum() // 2)
