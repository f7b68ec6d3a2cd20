"""The noise of the majority rule: words in which each bit is 1 with probability exactly epsilon.

The plain way is to draw a uniform number for each bit, and set the bit if that number is less than
epsilon. But two numbers are compared at the first binary digit in which they differ, and that comes
after two digits on average. So we draw only the digits that are needed, and for 64 numbers at once:
bit r of one random word says whether number r differs from epsilon in the digit at hand. If it
does, and epsilon has a 1 there, then the number has a 0 and is the smaller.
"""

import numpy as np

from lib.kernels.compiling import kernel
from lib.kernels.random_words import STRIDE, scramble
from lib.kernels.vectors import nonzero_places

NONE, ALL = np.uint64(0), np.uint64(2**64 - 1)  # words with no bit set, and with every bit
SHARED_DIGITS = 10  # these settle all 64 bits in 94% of words


def binary_digits(epsilon: float) -> np.ndarray:
    """Every binary digit of epsilon after the point, as a word of all ones or all zeros."""
    numerator, denominator = epsilon.as_integer_ratio()  # the denominator is a power of 2
    digits = format(numerator, "b").zfill(denominator.bit_length() - 1).ljust(SHARED_DIGITS, "0")
    return np.array([ALL if digit == "1" else NONE for digit in digits])


@kernel
def draw_noise(digits: np.ndarray, noise: np.ndarray, tied: np.ndarray, stream: np.ndarray) -> None:
    """Set each bit of `noise` independently, with probability epsilon. `tied` is scratch space."""
    counter = stream[0]
    # Every word gets the first digits. This loop has no `if`, so it runs on several words at once.
    for index in range(len(noise)):
        below, equal = NONE, ALL  # the numbers found to be below epsilon, and those still equal
        for place in range(SHARED_DIGITS):
            counter += STRIDE
            differs = scramble(counter)
            below |= equal & differs & digits[place]
            equal &= ~differs
        noise[index], tied[index] = below, equal
    # The few words in which some number still equals epsilon get more digits.
    for index in nonzero_places(tied):
        equal, place = tied[index], SHARED_DIGITS
        while equal and place < len(digits):
            counter += STRIDE
            differs = scramble(counter)
            noise[index] |= equal & differs & digits[place]
            equal &= ~differs
            place += 1
    stream[0] = counter
