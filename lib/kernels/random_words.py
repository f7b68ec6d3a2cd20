"""Random numbers for kernels: SplitMix64, whose whole state is one counter that we pass around.

Each draw adds `STRIDE` to the counter and scrambles the sum. No draw waits for the one before,
so the processor can make several at once. A numpy Generator seeds the counter. Handing the
Generator itself to a kernel would cost more than drawing a swap.
"""

import numpy as np

from lib.kernels.compiling import kernel

STRIDE = np.uint64(0x9E3779B97F4A7C15)


def new_stream(rng: np.random.Generator) -> np.ndarray:
    """The state of a new stream of random words."""
    return rng.integers(2**64, size=1, dtype=np.uint64)


@kernel
def scramble(counter: np.uint64) -> np.uint64:
    """The 64 random bits that belong to one value of the counter."""
    word = (counter ^ (counter >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@kernel
def uniform_at(counter: np.uint64) -> float:
    """The number in [0, 1) that belongs to one value of the counter. A float holds 53 bits."""
    return float(scramble(counter) >> np.uint64(64 - 53)) * 2.0**-53


@kernel
def uniform(stream: np.ndarray) -> float:
    """The stream's next number in [0, 1)."""
    stream[0] += STRIDE
    return uniform_at(stream[0])


@kernel
def below(stream: np.ndarray, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(stream) * limit)
