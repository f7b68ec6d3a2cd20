"""The majority rule for 64 replicas at once: bit r of a node's word is its state in replica r."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from lib.kernels.compiling import kernel
from lib.kernels.network import Network
from lib.kernels.random_words import STRIDE, scramble

WORD = 64
NONE, ALL, ONE = np.uint64(0), np.uint64(2**64 - 1), np.uint64(1)
SHARED_DIGITS = 10  # these settle all 64 bits in 94% of words
BYTE_ONES = np.uint64(0x0101010101010101)


def binary_digits(epsilon: float) -> np.ndarray:
    """Every binary digit of epsilon after the point, as a word of all ones or all zeros."""
    numerator, denominator = epsilon.as_integer_ratio()
    digits = format(numerator, "b").zfill(denominator.bit_length() - 1).ljust(SHARED_DIGITS, "0")
    return np.array([ALL if digit == "1" else NONE for digit in digits])


@kernel
def draw_noise(digits: np.ndarray, noise: np.ndarray, tied: np.ndarray, stream: np.ndarray) -> None:
    """Set each bit of `noise` independently, with probability exactly epsilon.

    A bit is set if a uniform number is less than epsilon. That number's binary digits are drawn
    one at a time, 64 numbers to a word, until each has differed from epsilon's.
    """
    counter = stream[0]
    for index in range(len(noise)):  # no branch in here, so it runs on vectors
        below, equal = NONE, ALL
        for place in range(SHARED_DIGITS):
            counter += STRIDE
            differs = scramble(counter)
            below |= equal & differs & digits[place]
            equal &= ~differs
        noise[index], tied[index] = below, equal
    unsettled, count = np.empty(len(noise), np.uint32), NONE
    for index in range(len(noise)):  # listed without a branch, which would often be mispredicted
        unsettled[count] = index
        count += np.uint64(tied[index] != 0)
    for index in unsettled[:count]:
        equal, place = tied[index], SHARED_DIGITS
        while equal and place < len(digits):
            counter += STRIDE
            differs = scramble(counter)
            noise[index] |= equal & differs & digits[place]
            equal &= ~differs
            place += 1
    stream[0] = counter


@kernel
def _starting_digit(needed: np.int64, place: int) -> np.uint64:
    """A binary digit, for all replicas, of a counter that overflows after `needed` counts."""
    return np.uint64(-(-needed >> place & 1))


@kernel
def _hub_majority(network: Network, states: np.ndarray, node: int, needed: np.int64) -> np.uint64:
    """The count that `_update_degree` makes, with as many digits as a node of any degree needs."""
    places = 4
    while needed > 1 << places:
        places += 1
    counter = np.empty(places, np.uint64)
    for place in range(places):
        counter[place] = _starting_digit(needed, place)
    majority, end = NONE, network.offsets[node + 1]
    for edge in range(network.offsets[node], end + 1):
        carry = states[network.neighbours[edge]] if edge < end else states[node]
        for place in range(places):
            counter[place], carry = counter[place] ^ carry, counter[place] & carry
        majority |= carry
    return majority


@register_jitable(forceinline=True)
def _update_degree(
    network: Network, states: np.ndarray, noise: np.ndarray, updated: np.ndarray, node: Any, k: int
) -> Any:
    """Update the nodes from `node` on while their degree is `k`, and return the next one.

    Each replica counts its active nodes in binary, with one word for each digit. The counter starts
    so far short of overflowing that it overflows exactly when there is a majority.
    """
    offsets, neighbours, _ = network
    edge, needed = np.uint64(offsets[node]), np.int64((k + 1) // 2 + 1)
    start = _starting_digit(needed, 0), _starting_digit(needed, 1), _starting_digit(needed, 2)
    while node < np.uint64(len(states)) and offsets[node + ONE] == edge + np.uint64(k):
        (ones, twos, fours), majority, any_active = start, NONE, NONE
        for pair in range(k // 2 + 1):  # add the nodes a and b at once
            if pair == 0:
                a, b = states[node], states[neighbours[edge]] if k % 2 else NONE
                edge += np.uint64(k % 2)
            else:
                a, b = states[neighbours[edge]], states[neighbours[edge + ONE]]
                edge += ONE + ONE
            any_active |= a | b
            ones, carry = ones ^ a ^ b, (a & b) | (ones & (a ^ b))
            twos, carry = twos ^ carry, twos & carry
            fours, carry = fours ^ carry, fours & carry
            majority |= carry
        updated[node] = (majority ^ noise[node]) & any_active
        node += ONE
    return node


@kernel
def _update(network: Network, states: np.ndarray, noise: np.ndarray, updated: np.ndarray) -> None:
    """One synchronous step. The nodes must be in order of degree."""
    offsets, node = network.offsets, NONE
    while node < np.uint64(len(states)):
        degree = int(np.int64(offsets[node + ONE] - offsets[node]))
        # The commonest degrees are spelt out, so that the compiler unrolls their loops.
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

    for hub in range(len(states) - 1, -1, -1):  # three digits were too few for the last nodes
        needed = (np.int64(offsets[hub + 1] - offsets[hub]) + 1) // 2 + 1
        if needed <= 8:
            break
        any_active = states[hub]
        for position in range(offsets[hub], offsets[hub + 1]):
            any_active |= states[network.neighbours[position]]
        updated[hub] = (_hub_majority(network, states, hub, needed) ^ noise[hub]) & any_active


@kernel
def count_active(states: np.ndarray, counts: np.ndarray) -> None:
    """Add each replica's active nodes to `counts`: eight replicas at a time, one to a byte."""
    for first in range(0, len(states), 255):
        part = states[first : first + 255]
        for shift in range(8):
            total = NONE
            for index in range(len(part)):
                total += (part[index] >> np.uint64(shift)) & BYTE_ONES
            for byte in range(8):
                counts[8 * byte + shift] += np.int64(total >> np.uint64(8 * byte)) & 255


@kernel
def advance(
    network: Network, states: np.ndarray, digits: np.ndarray, counts: np.ndarray, stream: np.ndarray
) -> None:
    """Take a step for each row of `counts`, and count the active nodes into it."""
    noise, scratch = np.empty_like(states), np.empty_like(states)
    for step in range(len(counts)):
        draw_noise(digits, noise, scratch, stream)
        _update(network, states, noise, scratch)
        for node in range(len(states)):
            states[node] = scratch[node]
        count_active(states, counts[step])
        if not counts[step].any():
            return
