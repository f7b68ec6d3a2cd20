"""The majority rule with synchronous updates, for 64 replicas at once.

For one node of one replica, a step is::

    sigma = the number of active nodes among the node and its neighbours
    majority = sigma > (degree + 1) / 2
    noise = True with probability epsilon
    active = (majority != noise) and sigma > 0

A state is one bit, and the processor works on words of 64 bits. So each node gets one word, whose
bit r is its state in replica r, and the last line becomes `(majority ^ noise) & any_active` for all
the replicas together. That is why 64 runs cost as much as one.

Sigma is counted in the same way: in binary, with one word for the ones of all 64 counts, one for
the twos and one for the fours. We never read the count. It starts at 8 less the number needed for a
majority, so it overflows exactly when there is one.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.noise import ALL, NONE, draw_noise
from lib.kernels.vectors import ONE

WORD = 64
OVERFLOW = 8  # the first count that the ones, twos and fours cannot hold
BYTE_ONES = np.uint64(0x0101010101010101)  # the lowest bit of each of a word's eight bytes


@kernel
def advance(
    network: Network, states: np.ndarray, digits: np.ndarray, counts: np.ndarray, stream: np.ndarray
) -> None:
    """Take a step for each row of `counts`, and count each replica's active nodes into that row.

    `states` has a word for each node, and is changed in place. `digits` are those of epsilon.
    """
    noise, scratch = np.empty_like(states), np.empty_like(states)
    for step in range(len(counts)):
        draw_noise(digits, noise, scratch, stream)
        _update(network, states, noise, scratch)
        for node in range(len(states)):
            states[node] = scratch[node]
        count_active(states, counts[step])
        if not counts[step].any():  # every replica is all off, and will stay so
            return


@kernel
def _update(network: Network, states: np.ndarray, noise: np.ndarray, updated: np.ndarray) -> None:
    """Fill `updated` with the states one step later. The nodes must be in order of degree."""
    offsets, node = network.offsets, np.uint64(0)
    while node < np.uint64(len(states)):
        degree = int(np.int64(offsets[node + ONE] - offsets[node]))
        # The branches all do the same. But given a constant, the compiler writes out the loop over
        # the neighbours, so the commonest degrees each get their own.
        if degree == 4:
            node = _update_degree(network, states, noise, updated, node, 4)
        elif degree == 5:
            node = _update_degree(network, states, noise, updated, node, 5)
        elif degree == 6:
            node = _update_degree(network, states, noise, updated, node, 6)
        elif degree == 7:
            node = _update_degree(network, states, noise, updated, node, 7)
        else:
            node = _update_degree(network, states, noise, updated, node, degree)

    # Hubs need more than three digits, so their results above are wrong. They are the last nodes.
    for hub in range(len(states) - 1, -1, -1):
        needed = _needed(np.int64(offsets[hub + 1] - offsets[hub]))
        if needed <= OVERFLOW:
            break
        majority, any_active = _count_at_hub(network, states, hub, needed)
        updated[hub] = (majority ^ noise[hub]) & any_active


@register_jitable(forceinline=True)
def _needed(degree: Any) -> np.int64:
    """The least sigma that is a majority: more than (degree + 1) / 2."""
    return np.int64((degree + 1) // 2 + 1)


@register_jitable(forceinline=True)
def _digit(number: np.int64, place: int) -> np.uint64:
    """One binary digit of `number`, repeated for all 64 replicas."""
    return ALL if (number >> place) & 1 else NONE


@register_jitable(forceinline=True)
def _update_degree(
    network: Network, states: np.ndarray, noise: np.ndarray, updated: np.ndarray, node: Any, k: int
) -> Any:
    """Update the nodes from `node` on while their degree is `k`, and return the next node."""
    offsets, neighbours, _ = network
    edge, start = np.uint64(offsets[node]), OVERFLOW - _needed(k)
    start_digits = _digit(start, 0), _digit(start, 1), _digit(start, 2)
    while node < np.uint64(len(states)) and offsets[node + ONE] == edge + np.uint64(k):
        ones, twos, fours = start_digits
        majority, any_active = NONE, NONE
        for pair in range(k // 2 + 1):  # the k + 1 states are added two at a time, as a and b
            if pair > 0:
                a, b = states[neighbours[edge]], states[neighbours[edge + ONE]]
                edge += np.uint64(2)
            elif k % 2 == 1:  # the node's own state goes with the odd neighbour
                a, b = states[node], states[neighbours[edge]]
                edge += ONE
            else:
                a, b = states[node], NONE
            any_active |= a | b
            # Addition as on paper: `^` gives the digit that stays, and `&` the carry.
            ones, carry = ones ^ a ^ b, (a & b) | (ones & (a ^ b))
            twos, carry = twos ^ carry, twos & carry
            fours, carry = fours ^ carry, fours & carry
            majority |= carry
        updated[node] = (majority ^ noise[node]) & any_active
        node += ONE
    return node


@kernel
def _count_at_hub(
    network: Network, states: np.ndarray, hub: int, needed: np.int64
) -> tuple[np.uint64, np.uint64]:
    """The words `majority` and `any_active`, from a count with as many digits as it takes."""
    places = 4
    while needed > 1 << places:
        places += 1
    counter = np.empty(places, np.uint64)
    for place in range(places):
        counter[place] = _digit((1 << places) - needed, place)
    majority, any_active, end = NONE, NONE, network.offsets[hub + 1]
    for edge in range(network.offsets[hub], end + 1):  # one turn more, for the hub's own state
        carry = states[network.neighbours[edge]] if edge < end else states[hub]
        any_active |= carry
        for place in range(places):
            counter[place], carry = counter[place] ^ carry, counter[place] & carry
        majority |= carry
    return majority, any_active


@kernel
def count_active(states: np.ndarray, counts: np.ndarray) -> None:
    """Add to `counts[r]` the number of words in `states` that have bit r set.

    Keeping only one bit of each byte turns a word into eight small counters, so that one addition
    counts for eight replicas. A byte holds at most 255, so the nodes go in parts of that size.
    """
    for first in range(0, len(states), 255):
        part = states[first : first + 255]
        for shift in range(8):
            total = NONE
            for index in range(len(part)):
                total += (part[index] >> np.uint64(shift)) & BYTE_ONES
            for byte in range(8):
                counts[8 * byte + shift] += np.int64(total >> np.uint64(8 * byte)) & 255
