"""How the lifetime of the active state depends on a network's size.

A run's lifetime ends here when fewer than half of the nodes are active. With much noise a
scattering of nodes stays active long after the collapse, so all-off would time the wrong thing.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import lib
from aplbook.experiments import paper
from aplbook.experiments.networks import snapshot_rng, starting_network
from aplbook.experiments.routes import REPLICAS, Ensemble, check_rule, each_stretch
from aplbook.store import Tables, Unit

FIRST_LOOK = 250  # steps
TUNED_SIZES_NETWORKS = 5


def run_lifetimes(graph: nx.Graph, epsilon: float, watch: int, seed: int) -> np.ndarray:
    """The lifetimes of 64 runs from 0.9; infinity for those that outlast `watch` steps."""
    # One seed repeats the same runs, so a short look first saves time and changes nothing.
    for steps in (min(FIRST_LOOK, watch), watch):
        densities = lib.simulate(graph, epsilon=epsilon, steps=steps, replicas=REPLICAS, rng=seed)
        lifetimes = lib.measures.lifetimes(densities >= 0.5)
        if np.isfinite(lifetimes).all():
            break
    return lifetimes


def _seed(seed: int, row: dict[str, Any]) -> int:
    """A snapshot's seed. It is a number, so that `run_lifetimes` can repeat the same runs."""
    return int(snapshot_rng(seed, row).integers(2**63))


def _summary(graph: nx.Graph, epsilon: float, watch: int, seed: int) -> dict[str, Any]:
    """The `median` of `run_lifetimes`, at most the horizon `watch`, and the share that `died`."""
    lifetimes = run_lifetimes(graph, epsilon, watch, seed)
    median = float(np.quantile(np.minimum(lifetimes, watch), 0.5, method="inverted_cdf"))
    return {"epsilon": float(epsilon), "median": median, "died": np.isfinite(lifetimes).mean()}


def untouched_size(start: dict[str, Any], noises: Sequence[float], watch: int) -> Tables:
    """The `median` lifetime, at most `watch`, and the share that `died`, at each noise."""
    graph, seed = starting_network(**start), _seed(start["seed"], start | {"snapshot": 0})
    names = {"n": start["n"], "p": float(start["p"]), "realisation": start["realisation"]}
    rows = [names | {"stretch": 0.0} | _summary(graph, noise, watch, seed) for noise in noises]
    return {"sizes": pd.DataFrame(rows)}


def tuned_size(tables: Tables, epsilon: float, watch: int, seed: int) -> Tables:
    """The same for the last snapshot of a chain."""
    *_, (row, graph) = each_stretch(tables)
    names = {"n": len(graph)} | {name: row[name] for name in ("p", "realisation", "stretch")}
    return {"sizes": pd.DataFrame([names | _summary(graph, epsilon, watch, _seed(seed, row))])}


def by_size(
    ensemble: Ensemble,
    sizes: Sequence[int] = (250, 500, 1000, 2000, 4000, 8000, 16000),
    noises: Sequence[float] = (0.11, 0.16, 0.2),
    stretch: float = 0.08,
    epsilon: float = paper.EPSILON,
    watch: int = 3000,
) -> list[Unit]:
    """Units for the table `sizes`. Annealing is slow, so only a few small networks are tuned."""
    for noise in (epsilon, *noises):
        check_rule(noise, watch)
    units, few = [], min(ensemble.networks, TUNED_SIZES_NETWORKS)
    for n in sorted(set(sizes)):
        for start in replace(ensemble, n=n).starts():
            parameters = {"start": start, "noises": noises, "watch": watch}
            units.append(Unit(untouched_size, parameters, seconds=n * watch / 5e7))
        if ensemble.n / 4 <= n <= 2 * ensemble.n:
            for chain in replace(ensemble, n=n, stretches=[stretch], networks=few).chains():
                parameters = {"epsilon": epsilon, "watch": watch, "seed": ensemble.seed}
                units.append(Unit(tuned_size, parameters, chain, 0.1))
    return units
