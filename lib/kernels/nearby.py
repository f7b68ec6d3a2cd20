"""What a swap does to the distances of the nodes nearest to it.

The exact change in the APL takes a search from every node. But a path that a swap changes passes
through the swap's ends, and in a small world it is short, so it usually starts or stops near
them. We therefore search only from the nearest nodes, the sources, before and after the swap.

The searches are those of `search.spread`, whose rows have 16 lanes of 32 bits. Two lanes make a
slot: 32 sources before a swap, and the same 32 after it. All lanes spread over the unchanged
network, and after each level the lane "after" is mended at the swap's four ends. So one pass over
the edges serves eight different swaps.
"""

import numpy as np

from lib.kernels import vectors
from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.search import search, seed, spread
from lib.kernels.swap import NEW_PARTNER, OLD_PARTNER, apply_swap, undo_swap
from lib.kernels.vectors import LANE_BITS, LANES, ONE, count_bits, zero_rows

SLOTS = LANES // 2


@kernel
def _nearest(network: Network, swaps: np.ndarray, width: int) -> np.ndarray:
    """For each swap, the `width` nodes nearest to its four ends."""
    nearest = np.empty((len(swaps), width), np.uint32)
    distance = np.full(len(network.free), -1, np.int32)
    found = np.empty(min(8 * width, len(distance)), np.uint32)
    for index in range(len(swaps)):
        for end in range(4):
            found[end] = swaps[index, end]
        search(network, found, 4, distance)
        # Only part of the outermost shell fits. Its first nodes all lie behind one end, and taking
        # those would see that end's loss without the others' gain, so pick evenly across it.
        first = last = width - 1  # they move out to that shell's two ends
        while first > 0 and distance[found[first - 1]] == distance[found[last]]:
            first -= 1
        while last + 1 < len(found) and distance[found[last + 1]] == distance[found[first]]:
            last += 1
        for rank in range(width):
            skipped = max(0, rank - first) * (last + 1 - width) // (width - first)
            nearest[index, rank] = found[rank + skipped]
        for node in found:
            distance[node] = -1
    return nearest


@kernel
def crowding(network: Network, swaps: np.ndarray) -> np.ndarray:
    """For each swap, how much more its new edges join crowded nodes than its old edges did.

    A node's crowd is the logarithm of the number of nodes within two steps of it, and an edge's is
    the product of its ends'.
    """
    offsets, neighbours, _ = network
    result, crowd = np.empty(len(swaps)), np.empty(4)
    # Each count has a stamp of its own, so that it takes no node twice and nothing needs wiping.
    counted_for = np.full(len(network.free), -1, np.int32)
    for index in range(len(swaps)):
        for end in range(4):
            node, stamp, count = swaps[index, end], 4 * index + end, 0
            for edge in range(offsets[node], offsets[node + 1]):
                middle = neighbours[edge]
                if counted_for[middle] != stamp:
                    count += 1
                counted_for[middle] = stamp
                for onward in range(offsets[middle], offsets[middle + 1]):
                    if counted_for[neighbours[onward]] != stamp:
                        count += 1
                    counted_for[neighbours[onward]] = stamp
            crowd[end] = np.log(count)
        # In crowds, (i * j + i1 * j1) - (i * i1 + j * j1) is (i - j1) * (j - i1).
        result[index] = (crowd[0] - crowd[3]) * (crowd[2] - crowd[1])
    return result


@kernel
def _spread_from(
    network: Network, sources: np.ndarray, reach: np.ndarray, wider: np.ndarray, tally: np.ndarray
) -> None:
    """The second level, as `spread` would take it, but from the few rows that are not empty."""
    offsets, neighbours, _ = network
    filled = np.zeros(len(reach), np.bool_)
    for source in sources.flat:
        filled[source] = True
        for edge in range(offsets[source], offsets[source + 1]):
            filled[neighbours[edge]] = True
    vectors.clear(wider)
    tally[0] = 0
    reached = vectors.load(tally, 0)
    for node in vectors.nonzero_places(filled):
        row = vectors.load(reach, node)
        for edge in range(np.uint64(offsets[node]), np.uint64(offsets[node + ONE])):
            old = vectors.load(wider, neighbours[edge])
            vectors.store(wider, neighbours[edge], vectors.union(old, row))
            reached = vectors.add_bit_counts(reached, vectors.without(row, old))
    vectors.store(tally, 0, reached)
    for lane in range(LANES):  # we counted the bits that are set; `tally` wants those missing
        tally[0, lane] = len(reach) * count_bits(tally[1, lane]) - tally[0, lane]


@kernel
def _rewire_lane(
    network: Network,
    swap: np.ndarray,
    lane: int,
    reach: np.ndarray,
    wider: np.ndarray,
    done: np.ndarray,
    tally: np.ndarray,
) -> int:
    """Redo one lane of the four ends' rows as if the swap were made; return the bits gained.

    A swap's ends are always recomputed, so refresh the rows of their finished neighbours.
    """
    gained = 0
    for end in range(4):
        node = swap[end]
        bits = reach[swap[NEW_PARTNER[end]], lane]
        for position in range(network.offsets[node], network.offsets[node + 1]):
            other = network.neighbours[position]
            if other != swap[OLD_PARTNER[end]]:
                bits |= reach[other, lane]
            if done[other]:
                vectors.store(wider, other, vectors.load(tally, 1))
        gained += count_bits(bits) - count_bits(wider[node, lane])
        wider[node, lane], done[node] = bits, False
    return gained


@kernel
def _to_front(nodes: np.ndarray, chosen: np.ndarray) -> bool:
    """Move `chosen` to the front of `nodes`; return whether they were all among them."""
    for rank, node in enumerate(chosen):
        place = rank
        while nodes[place] != node:
            place += 1
            if place == len(nodes):
                return False
        nodes[place], nodes[rank] = nodes[rank], node
    return True


@kernel
def _seed_slot(
    network: Network, swap: np.ndarray, sources: np.ndarray, slot: int, reach: np.ndarray
) -> None:
    """Start a slot's searches: in its first lane before the swap, and in its second after it."""
    for bit in range(LANE_BITS):
        seed(network, reach, int(np.int64(sources[bit])), 2 * slot * LANE_BITS + bit)
    apply_swap(network, swap)
    for bit in range(LANE_BITS):
        seed(network, reach, int(np.int64(sources[bit])), (2 * slot + 1) * LANE_BITS + bit)
    undo_swap(network, swap)


@kernel
def _overcount(
    nearest: np.ndarray, known: int, lane: int, rows: np.ndarray, done: np.ndarray
) -> float:
    """How much of one level's change in a slot is also counted elsewhere. `lane` is its second.

    A pair of two sources is seen from both its ends, so half of it is too much. A pair with an end
    among the first `known` of the nearest nodes was counted in full by the narrower look.
    """
    halves = 0
    for rank, node in enumerate(nearest):
        if not done[node]:
            lost = count_bits(rows[node, lane - 1]) - count_bits(rows[node, lane])
            halves += 2 * lost if rank < known else lost
    return halves / 2


@kernel
def _search_slots(
    network: Network, swaps: np.ndarray, nearest: np.ndarray, known: np.ndarray, changes: np.ndarray
) -> None:
    """Search from the nearest nodes that are not `known`, and add what is found to `changes`."""
    waiting = []  # for each slot, its swap and the rank of its first source among the nearest nodes
    for index in range(len(swaps)):
        for rank in range(known[index], nearest.shape[1], LANE_BITS):
            waiting.append((index, rank))

    size = len(network.free)
    reach, wider, tally = zero_rows(size), zero_rows(size), zero_rows(2)
    for first in range(0, len(waiting), SLOTS):
        slots, done = waiting[first : first + SLOTS], np.zeros(size, np.bool_)
        sources = np.empty((len(slots), LANE_BITS), np.uint32)
        vectors.clear(reach)
        tally[1] = 0
        tally[1, : 2 * len(slots)] = 0xFFFFFFFF  # a full row has every bit of the lanes in use
        for slot, (index, rank) in enumerate(slots):
            for bit in range(LANE_BITS):
                sources[slot, bit] = nearest[index, rank + bit]
            _seed_slot(network, swaps[index], sources[slot], slot, reach)

        # A pair at distance d is missing at levels 0 to d - 1, so the change in the summed distance
        # is the sum over levels of (pairs missing after - pairs missing before). At levels 0 and 1
        # that is nothing, since degrees are kept.
        for level in range(2, len(reach) + 2):
            if level == 2:
                _spread_from(network, sources, reach, wider, tally)
            else:
                spread(network, reach, wider, done, tally)
            missing = 0
            for slot, (index, _) in enumerate(slots):
                lane = 2 * slot + 1
                gained = _rewire_lane(network, swaps[index], lane, reach, wider, done, tally)
                before, after = np.int64(tally[0, lane - 1]), tally[0, lane] - gained
                missing += before + after
                overcount = _overcount(nearest[index], known[index], lane, wider, done)
                changes[index] += after - before - overcount
            reach, wider = wider, reach
            if missing == 0:
                break


@kernel
def local_changes(
    network: Network, swaps: np.ndarray, width: int, changes: np.ndarray, narrower: int
) -> None:
    """Each swap's change in the summed distance of the pairs with an end among its nearest nodes.

    `width` nodes count as nearest: a multiple of 32, and no more than the network has. Unless
    `narrower` is 0, `changes` comes in with the results for that width, or NaN, and is built upon.
    """
    network = Network(network.offsets, network.neighbours.copy(), network.free)  # threads share it
    nearest = _nearest(network, swaps, width)
    known = np.zeros(len(swaps), np.int64)  # how many of the nearest need no second look
    if narrower:
        for index, inner in enumerate(_nearest(network, swaps, narrower)):
            if not np.isnan(changes[index]) and _to_front(nearest[index], inner):
                known[index] = narrower
    for index in range(len(swaps)):
        if known[index] == 0:
            changes[index] = 0
    _search_slots(network, swaps, nearest, known, changes)
