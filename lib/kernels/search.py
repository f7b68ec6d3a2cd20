"""Breadth-first search: from one set of nodes, and from 512 sources at once.

The plain search keeps a queue, and visits the nodes in order of their distance.

In the other, each node has a row of 512 bits, and bit s says "source s is within d steps of me". A
source is within d + 1 steps of me if it is within d steps of a neighbour. So one level of all 512
searches is the union of the neighbours' rows, which takes the processor a few instructions. A small
world has only about ten levels, so ten passes over the edges do the work of 512.
"""

import numpy as np

from lib.kernels import vectors
from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.vectors import BITS, LANE_BITS, ONE, zero_rows


@kernel
def search(network: Network, found: np.ndarray, starts: int, distance: np.ndarray) -> int:
    """Fill `found` with the nodes nearest to its first `starts` entries; return how many there are.

    `found` is also the queue, and the search stops when it is full. `distance` must be -1
    everywhere, and is set for the nodes found.
    """
    offsets, neighbours, _ = network
    for position in range(starts):
        distance[found[position]] = 0
    head, tail = np.uint64(0), np.uint64(starts)
    while head < tail:
        node = found[head]
        head += ONE
        farther = distance[node] + 1
        edge, end = np.uint64(offsets[node]), np.uint64(offsets[node + ONE])
        while edge < end:
            other = neighbours[edge]
            edge += ONE
            if distance[other] < 0:
                if tail == len(found):
                    return len(found)
                distance[other] = farther
                found[tail] = other
                tail += ONE
    return int(np.int64(tail))


@kernel
def distances_from(network: Network, node: int) -> np.ndarray:
    """Every node's distance from one node, and -1 where there is no path."""
    distance = np.full(len(network.free), -1, np.int32)
    search(network, np.full(len(distance), node, np.uint32), 1, distance)
    return distance


@kernel
def count_one_by_one(network: Network, first: int, last: int, counts: np.ndarray) -> None:
    """Add to `counts[d]` the nodes at distance d from each source, `first` to `last - 1`."""
    for source in range(first, last):
        for distance in distances_from(network, source):
            counts[np.uint32(distance)] += 1


@kernel
def seed(network: Network, reach: np.ndarray, source: int, bit: int) -> None:
    """Take the first level by hand: set the source's bit in its own row and its neighbours'."""
    lane, mask = bit // LANE_BITS, np.uint32(1 << (bit % LANE_BITS))
    reach[source, lane] |= mask
    for position in range(network.offsets[source], network.offsets[source + 1]):
        reach[network.neighbours[position], lane] |= mask


@kernel
def spread(
    network: Network, reach: np.ndarray, wider: np.ndarray, done: np.ndarray, tally: np.ndarray
) -> None:
    """Take one level: fill `wider` with the rows of `reach` as they are one step on.

    `tally` has two vectors. In `tally[0]` we count, lane by lane, the bits that are still missing.
    `tally[1]` is the full row, that of a node which every source has reached. Such a node is marked
    `done` and never written again: a level later its neighbours are done too, so nothing reads it.

    The time goes into fetching rows. Past the first level a node's own row adds nothing to its
    neighbours', so it is left out.
    """
    offsets, neighbours, _ = network
    size = np.uint64(len(reach))
    tally[0] = 0

    def spread_degree(node: np.uint64, degree: int) -> np.uint64:
        """Go on from `node` for as long as the nodes have this degree; return the next node."""
        missing, full = vectors.load(tally, 0), vectors.load(tally, 1)
        edge = np.uint64(offsets[node])
        while node < size and offsets[node + ONE] == edge + np.uint64(degree):
            if not done[node]:
                row = vectors.load(reach, neighbours[edge])
                for step in range(1, degree):
                    other = neighbours[edge + np.uint64(step)]
                    row = vectors.union(row, vectors.load(reach, other))
                vectors.store(wider, node, row)
                done[node] = not vectors.differ(row, full)
                missing = vectors.add_bit_counts(missing, vectors.without(full, row))
            node, edge = node + ONE, edge + np.uint64(degree)
        vectors.store(tally, 0, missing)
        return node

    node = np.uint64(0)
    while node < size:
        degree = int(np.int64(offsets[node + ONE] - offsets[node]))
        # The branches all do the same. But given a constant, the compiler writes out the loop over
        # the neighbours, so the commonest degrees each get their own.
        if degree == 3:
            node = spread_degree(node, 3)
        elif degree == 4:
            node = spread_degree(node, 4)
        elif degree == 5:
            node = spread_degree(node, 5)
        elif degree == 6:
            node = spread_degree(node, 6)
        elif degree == 7:
            node = spread_degree(node, 7)
        elif degree == 8:
            node = spread_degree(node, 8)
        else:
            node = spread_degree(node, degree)


@kernel
def count_in_parallel(network: Network, first: int, last: int, counts: np.ndarray) -> None:
    """As `count_one_by_one`, but 512 sources at a time. The network must be connected."""
    size = len(network.free)
    reach, wider, tally = zero_rows(size), zero_rows(size), zero_rows(2)
    for start in range(first, last, BITS):
        sources = min(BITS, last - start)
        vectors.clear(reach)
        tally[1] = 0
        done = np.zeros(size, np.bool_)
        for bit in range(sources):
            seed(network, reach, start + bit, bit)
            tally[1, bit // LANE_BITS] |= np.uint32(1 << (bit % LANE_BITS))
        edges = np.int64(network.offsets[start + sources] - network.offsets[start])
        counts[0] += sources
        counts[1] += edges
        # The pairs of a source and a node that a level reaches first are at that level's distance.
        reached = sources + edges
        for distance in range(2, size):
            if reached == sources * size:
                break
            spread(network, reach, wider, done, tally)
            reach, wider = wider, reach
            now = sources * size - np.int64(tally[0].sum())
            counts[distance] += now - reached
            reached = now
