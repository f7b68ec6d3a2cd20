"""The majority rule's mean-field map: one step of the density, were all states independent."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtrc

from lib import checks


def mean_field_map(density: ArrayLike, degrees: ArrayLike, epsilon: float) -> np.ndarray:
    """The expected density after one step, if each node is active independently.

    Parameters
    ----------
    density
        The probability that a node is active: one number, or an array of any shape.
    degrees
        The degree of every node, or one number if all are equal.
    epsilon
        The noise, from 0 to 0.5.

    Returns
    -------
    numpy.ndarray
        Of the same shape as `density`.

    Raises
    ------
    ValueError
        If an argument is unfit.
    """
    epsilon = checks.number("epsilon", epsilon, 0, 0.5)
    shares = np.asarray(density, dtype=float)[..., None]
    if not ((shares >= 0) & (shares <= 1)).all():
        raise ValueError("density has values outside 0 to 1; give probabilities.")
    kinds, counts = np.unique(degrees, return_counts=True)
    if not len(kinds) or kinds.dtype.kind not in "iuf" or (kinds < 0).any() or (kinds % 1).any():
        raise ValueError(
            "degrees is unfit; give whole numbers, 0 or more, such as [k for _, k in graph.degree]."
        )
    voters = kinds.astype(int) + 1  # a node counts itself
    majority = bdtrc(voters // 2, voters, shares)
    anyone = bdtrc(0, voters, shares)
    return (epsilon * anyone + (1 - 2 * epsilon) * majority) @ (counts / counts.sum())
