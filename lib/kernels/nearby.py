"""What a swap does to the distances of the nodes nearest to it."""

import numpy as np

from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.search import search, seed, spread
from lib.kernels.swap import apply_swap, undo_swap
from lib.kernels.vectors import LANE_BITS, LANES, count_bits, zero_rows

SLOTS = LANES // 2  # a slot is two lanes: 32 sources before a swap, and the same 32 after it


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
        first = last = width - 1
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
    counted_for = np.full(len(network.free), -1, np.int32)
    for index in range(len(swaps)):
        for end in range(4):
            node, stamp, count = swaps[index, end], 4 * index + end, 0
            for edge in range(offsets[node], offsets[node + 1]):
                middle = neighbours[edge]
                count += counted_for[middle] != stamp
                counted_for[middle] = stamp
                for onward in range(offsets[middle], offsets[middle + 1]):
                    count += counted_for[neighbours[onward]] != stamp
                    counted_for[neighbours[onward]] = stamp
            crowd[end] = np.log(count)
        result[index] = (crowd[0] - crowd[3]) * (crowd[2] - crowd[1])
    return result


@kernel
def _rewire_lane(
    network: Network, swap: np.ndarray, lane: int, reach: np.ndarray, wider: np.ndarray
) -> int:
    """Redo one lane of the four ends' rows as if the swap were made; return the bits gained."""
    gained = 0
    for end in range(4):
        node = swap[end]
        bits = reach[node, lane] | reach[swap[end ^ 2], lane]
        for position in range(network.offsets[node], network.offsets[node + 1]):
            if network.neighbours[position] != swap[end ^ 1]:
                bits |= reach[network.neighbours[position], lane]
        gained += count_bits(bits) - count_bits(wider[node, lane])
        wider[node, lane] = bits
    return gained


@kernel
def local_changes(network: Network, swaps: np.ndarray, width: int, changes: np.ndarray) -> None:
    """Each swap's change in the summed distance of the pairs with an end among its nearest nodes.

    `width` nodes count as nearest: a multiple of 32, and no more than the network has.
    """
    network = Network(network.offsets, network.neighbours.copy(), network.free)  # threads share it
    size, slots_each = len(network.free), width // LANE_BITS
    nearest = _nearest(network, swaps, width)
    changes[:] = 0
    reach, wider, tally = zero_rows(size), zero_rows(size), zero_rows(2)
    for first in range(0, len(swaps) * slots_each, SLOTS):
        slots = min(SLOTS, len(swaps) * slots_each - first)
        reach[:], tally[1] = 0, 0
        tally[1, : 2 * slots] = 0xFFFFFFFF
        for slot in range(slots):
            index, part = divmod(first + slot, slots_each)
            for lane in (2 * slot, 2 * slot + 1):
                if lane % 2:
                    apply_swap(network, swaps[index])
                for bit in range(LANE_BITS):
                    source = int(np.int64(nearest[index, part * LANE_BITS + bit]))
                    seed(network, reach, source, lane * LANE_BITS + bit)
            undo_swap(network, swaps[index])

        # A pair at distance d is missing from the count at levels 0 to d - 1, so the change in the
        # summed distance is the sum over levels of (pairs reached before - pairs reached after).
        for _ in range(size):
            spread(network, reach, wider, tally)
            reached = 0
            for slot in range(slots):
                index, lane = (first + slot) // slots_each, 2 * slot + 1
                before = np.int64(tally[0, lane - 1])
                after = tally[0, lane] + _rewire_lane(network, swaps[index], lane, reach, wider)
                reached += before + after
                changes[index] += before - after
                for node in nearest[index]:  # pairs with both ends nearby were counted twice
                    twice = count_bits(wider[node, lane - 1]) - count_bits(wider[node, lane])
                    changes[index] -= twice / 2
            reach, wider = wider, reach
            if reached == 2 * slots * LANE_BITS * size:
                break
