"""A network as a few flat arrays, which compiled code reads far faster than networkx's dicts.

The path 0 - 2 - 1 is held as::

    neighbours = [2, 2, 0, 1]    node 0's neighbours, then node 1's, then node 2's
    offsets    = [0, 1, 2, 4]    where each node's row begins, and at last where the array ends
    free       = [1, 1, 2]       how many of each node's edges lie in no triangle

Every edge appears twice, once from each end. One such appearance is an arc.
"""

from typing import NamedTuple

import numpy as np

from lib.kernels.compiling import kernel


class Network(NamedTuple):
    """Nodes are 0 to n - 1, and node v's neighbours are `neighbours[offsets[v]:offsets[v + 1]]`.

    The first `free[v]` of them are joined to v by free edges, those in no triangle. A swap changes
    `neighbours` only. `free` is all zero until `with_free_edges` fills it.
    """

    offsets: np.ndarray
    neighbours: np.ndarray
    free: np.ndarray

    @property
    def size(self) -> int:
        return len(self.free)

    @property
    def pairs(self) -> int:
        """The number of unordered pairs of nodes, over which the APL is the mean."""
        return self.size * (self.size - 1) // 2

    @property
    def free_edge_count(self) -> int:
        return int(self.free.sum()) // 2

    def copy(self) -> "Network":
        """A network that later swaps in this one leave alone."""
        return self._replace(neighbours=self.neighbours.copy())

    def owners(self) -> np.ndarray:
        """For each entry of `neighbours`, the node whose neighbour it is."""
        return np.repeat(np.arange(self.size), np.diff(self.offsets))

    def is_free(self) -> np.ndarray:
        """For each entry of `neighbours`, whether that edge is free."""
        end_of_free = self.offsets[:-1] + self.free
        return np.arange(len(self.neighbours)) < end_of_free[self.owners()]


@kernel
def in_triangle(network: Network) -> np.ndarray:
    """For each entry of `neighbours`, whether that edge lies in a triangle.

    It does if its ends share a neighbour. Each node marks its own neighbours, and then looks for a
    mark around each neighbour that has a lower number. Nodes must be in order of degree and rows
    sorted, so the row that is searched is the shorter of the two, and hubs cost little.
    """
    offsets, neighbours, _ = network
    result = np.zeros(len(neighbours), np.bool_)
    marked_by = np.full(len(offsets), -1)
    # Edges come up in the order in which they stand in both their ends' rows. So this cursor, for
    # each row, finds an edge's two arcs without a search.
    cursor = offsets.astype(np.int64)
    for node in range(len(offsets) - 1):
        for position in range(offsets[node], offsets[node + 1]):
            marked_by[neighbours[position]] = node
        while cursor[node] < offsets[node + 1] and neighbours[cursor[node]] < node:
            other = neighbours[cursor[node]]
            for position in range(offsets[other], offsets[other + 1]):
                if marked_by[neighbours[position]] == node:
                    result[cursor[node]] = result[cursor[other]] = True
                    break
            cursor[node] += 1
            cursor[other] += 1
    return result


def from_arcs(size: int, tails: np.ndarray, heads: np.ndarray) -> Network:
    """The network with these arcs, each edge given both ways. No edge is marked free."""
    offsets = np.concatenate(([0], np.cumsum(np.bincount(tails, minlength=size))))
    # One number for each arc sorts them by tail and then by head, faster than two keys would.
    neighbours = np.sort(tails.astype(np.int64) * size + heads) % size
    return Network(
        offsets.astype(np.uint32), neighbours.astype(np.uint32), np.zeros(size, np.uint32)
    )


def with_free_edges(network: Network) -> Network:
    """The same network with its free edges found and moved to the front of each row."""
    owners, fixed = network.owners(), in_triangle(network)
    free = np.bincount(owners[~fixed], minlength=network.size).astype(np.uint32)
    order = np.lexsort((fixed, owners))  # by owner, and within a row the free edges first
    return Network(network.offsets, network.neighbours[order], free)
