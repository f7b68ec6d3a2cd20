"""Random numbers for kernels: SplitMix64, whose whole state is one counter that we pass around.

A numpy Generator seeds it. Handing the Generator itself to a kernel costs more than drawing a swap.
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
def random_word(stream: np.ndarray) -> np.uint64:
    """The stream's next 64 bits."""
    stream[0] += STRIDE
    return scramble(stream[0])


@kernel
def uniform(stream: np.ndarray) -> float:
    """A number in [0, 1)."""
    return float(random_word(stream) >> np.uint64(11)) * 2.0**-53


@kernel
def below(stream: np.ndarray, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(stream) * limit)
