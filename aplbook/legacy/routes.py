"""Sorting the degrees before steering, and a score for predictors of the lifetime."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import lib
from aplbook.experiments import paper
from aplbook.experiments.networks import DYNAMICS, START, TUNING, starting_network, stream
from aplbook.experiments.routes import SORTING, Ensemble, _measure, check_rule, sort_degrees
from aplbook.store import Tables, Unit
from lib import checks


def sorted_fates(
    start: dict[str, Any], doses: Sequence[float], stretch: float, epsilon: float, watch: int
) -> Tables:
    """Sort the degrees by each dose (tries per edge); then also steer the APL up by `stretch`."""
    graph, rows, tried = starting_network(**start), [], 0
    names = {"p": float(start["p"]), "realisation": start["realisation"]}
    sorting, tuning, dynamics = (
        stream(start["seed"], start["p"], start["realisation"], SORTING + purpose)
        for purpose in (START, TUNING, DYNAMICS)
    )
    apl = lib.average_path_length(graph)
    for dose in sorted(doses):
        tries = round(checks.number("a dose", dose, 0) * graph.number_of_edges())
        graph, tried = sort_degrees(graph, tries - tried, sorting), tries
        tuned = lib.tune(graph, apl * (1 + stretch), method="steered", progress=False, rng=tuning)
        for steered, network in ((False, graph), (True, tuned.graph)):
            reached = round(lib.average_path_length(network) / apl - 1, 5)
            row = names | {"dose": float(dose), "steered": steered, "stretch": reached}
            rows.append(row | _measure(network, epsilon, watch, dynamics))
    return {"sorted_degrees": pd.DataFrame(rows)}


def by_sorting(
    ensemble: Ensemble,
    doses: Sequence[float] = (0, 0.5, 1, 2, 4),
    epsilon: float = paper.EPSILON,
    watch: int = 3000,
) -> list[Unit]:
    """Units for the table `sorted_degrees`, on the networks with the ensemble's largest p."""
    check_rule(epsilon, watch)
    parameters = {"doses": doses, "stretch": max(ensemble.stretches)}
    parameters |= {"epsilon": epsilon, "watch": watch}
    return [
        Unit(sorted_fates, parameters | {"start": start}, seconds=ensemble.n * len(doses) / 3000)
        for start in ensemble.starts()
        if start["p"] == max(ensemble.rewiring)
    ]


def concordance(risk: ArrayLike, lifetime: ArrayLike, groups: ArrayLike = 0) -> float:
    """Of the pairs with unequal lifetimes, the share in which the higher `risk` dies sooner.

    Lifetimes that were cut off at one time are equal, so two survivors are never compared.
    Equal risks count half. Only pairs within one of the `groups` count; with no pair, NaN.
    """
    risk, lifetime, groups = np.broadcast_arrays(risk, lifetime, groups)
    sooner = (lifetime[:, None] < lifetime) & (groups[:, None] == groups)
    signs = np.sign(risk[:, None] - risk)[sooner]
    return float((signs.mean() + 1) / 2) if len(signs) else np.nan
