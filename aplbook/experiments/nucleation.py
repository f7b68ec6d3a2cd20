"""When and where the active state dies, on small networks.

The book uses `by_size` alone. `by_network` and what it calls (`deaths`, `phases`, `first_patch`,
`patch_measures`) and `survival` serve only notebooks exported from the first release.

A run's lifetime ends here when fewer than half of the nodes are active. With much noise a
scattering of nodes stays active long after the collapse, so all-off would time the wrong thing.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import lib
from aplbook.experiments import paper
from aplbook.experiments.networks import DYNAMICS, starting_network, stream
from aplbook.experiments.routes import REPLICAS, Ensemble, check_rule, each_stretch
from aplbook.store import Tables, Unit

FIRST_LOOK = 250  # steps
PATCH_SHARE = 0.02  # of the nodes: those that are the first to go off for good
MOST = 0.9  # of the runs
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


def survival(lifetimes: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The share of runs that outlive each of `times`, none of which may lie beyond the watch."""
    return (np.asarray(lifetimes)[:, None] > times).mean(axis=0)


def last_active(states: np.ndarray) -> np.ndarray:
    """For states of shape (frames, nodes), each node's last active frame, or -1 if it has none."""
    return np.where(states, np.arange(len(states))[:, None], -1).max(axis=0)


def first_patch(states: np.ndarray) -> np.ndarray:
    """The positions of the first 2% of the nodes to go off for good, in a run that collapsed."""
    end = int(np.argmax(states.mean(axis=1) < 0.5))
    size = max(2, round(PATCH_SHARE * states.shape[1]))
    return np.argsort(last_active(states[: end + 1]), kind="stable")[:size]


def _seed(seed: int, row: dict[str, Any]) -> int:
    rng = stream(seed, row["p"], row["realisation"], DYNAMICS + row.get("snapshot", 0))
    return int(rng.integers(2**63))


def _summary(graph: nx.Graph, epsilon: float, watch: int, seed: int) -> dict[str, Any]:
    lifetimes = run_lifetimes(graph, epsilon, watch, seed)
    median = float(np.quantile(np.minimum(lifetimes, watch), 0.5, method="inverted_cdf"))
    return {"epsilon": float(epsilon), "median": median, "died": np.isfinite(lifetimes).mean()}


def patch_measures(graph: nx.Graph, epsilon: float, watch: int, seed: int) -> dict[str, float]:
    """Describe the `first_patch` of those of 16 runs that collapse, on nodes numbered in order.

    The measures are its mean `degree`, the share of its edges' ends that lead `inward`, and the
    `overlap` of two runs' patches.
    """
    every = max(1, watch // 600)
    runs = lib.simulate_states(
        graph, epsilon=epsilon, steps=watch, replicas=16, every=every, rng=seed
    )
    patches = [set(first_patch(run).tolist()) for run in runs if run.mean(axis=1).min() < 0.5]
    ends = [nx.volume(graph, patch) for patch in patches]
    inward = [2 * graph.subgraph(patch).number_of_edges() for patch in patches]
    measures = {
        "degree": [total / len(patch) for total, patch in zip(ends, patches, strict=True)],
        "inward": np.divide(inward, ends),
        "overlap": [len(one & other) / len(one) for one, other in combinations(patches, 2)],
    }
    return {name: round(pd.Series(each, dtype=float).mean(), 4) for name, each in measures.items()}


def deaths(tables: Tables, epsilon: float, watch: int, seed: int) -> Tables:
    """Look closely at a chain's first snapshot on which nine runs in ten die, or else its last.

    `survival` has a row for each run; one with `died` false outlived the watch. `patches` has one
    row of `patch_measures`.
    """
    for row, graph in each_stretch(tables):
        lifetimes = run_lifetimes(graph, epsilon, watch, _seed(seed, row))
        chosen = graph
        if np.isfinite(lifetimes).mean() >= MOST:
            break
    names = {name: row[name] for name in ("p", "realisation", "stretch")}
    ends = {"lifetime": np.minimum(lifetimes, watch).astype(int), "died": np.isfinite(lifetimes)}
    patches = patch_measures(chosen, epsilon, watch, _seed(seed, row))
    return {"survival": pd.DataFrame(names | ends), "patches": pd.DataFrame([names | patches])}


def phases(tables: Tables, noises: Sequence[float], watch: int, seed: int) -> Tables:
    """The `median` lifetime, at most `watch`, and the share that `died`, by snapshot and noise."""
    rows = [
        row | _summary(graph, epsilon, watch, _seed(seed, row))
        for row, graph in each_stretch(tables)
        for epsilon in noises
    ]
    return {"phases": pd.DataFrame(rows).drop(columns=["snapshot", "tuned"])}


def untouched_size(start: dict[str, Any], noises: Sequence[float], watch: int) -> Tables:
    """As `phases`, for an untouched network."""
    graph, seed = starting_network(**start), _seed(start["seed"], start)
    names = {"n": start["n"], "p": float(start["p"]), "realisation": start["realisation"]}
    rows = [names | {"stretch": 0.0} | _summary(graph, noise, watch, seed) for noise in noises]
    return {"sizes": pd.DataFrame(rows)}


def tuned_size(tables: Tables, epsilon: float, watch: int, seed: int) -> Tables:
    """The same for the last snapshot of a chain."""
    *_, (row, graph) = each_stretch(tables)
    names = {"n": len(graph)} | {name: row[name] for name in ("p", "realisation", "stretch")}
    return {"sizes": pd.DataFrame([names | _summary(graph, epsilon, watch, _seed(seed, row))])}


def by_network(
    ensemble: Ensemble,
    epsilon: float = paper.EPSILON,
    noises: Sequence[float] = (0.06, 0.08, 0.09, 0.11, 0.12, 0.14, 0.16, 0.18),
    watch: int = 3000,
) -> list[Unit]:
    """Units for the tables `survival` and `patches`, and for `phases` at all the noises."""
    noises = sorted({epsilon, *noises})
    for noise in noises:
        check_rule(noise, watch)
    common, seconds = {"watch": watch, "seed": ensemble.seed}, ensemble.n * watch / 1e7
    return [
        unit
        for chain in ensemble.chains()
        for unit in (
            Unit(deaths, common | {"epsilon": epsilon}, chain, seconds),
            Unit(phases, common | {"noises": noises}, chain, seconds * len(noises)),
        )
    ]


def by_size(
    ensemble: Ensemble,
    sizes: Sequence[int] = (250, 500, 1000, 2000, 4000, 8000, 16000),
    noises: Sequence[float] = (0.11, 0.16, 0.2),
    stretch: float = 0.08,
    epsilon: float = paper.EPSILON,
    watch: int = 3000,
) -> list[Unit]:
    """Units for the table `sizes`. Annealing is dear, so only a few small networks are tuned."""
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
