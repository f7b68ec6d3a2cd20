"""Where a network is weak, and whether a patch of off nodes planted there grows or heals.

The *size of the patch* is the number of nodes that are off and have no active neighbour; the
stored tables call it `core`. A run *collapses* when fewer than half of its nodes are active.
Chapters 13 and 14 do the same experiments in plain code, and their folded notes say how the methods
were fixed. Compact networks only save time.
"""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import lib
from aplbook.experiments.networks import each_network, snapshot_rng
from aplbook.store import Tables
from lib.compact import compact
from lib.kernels.network import Network
from lib.kernels.rule import count_active
from lib.majority import Replicas

RUNS = 64
ROUNDS = 30  # of averaging over neighbours
PATCH, YOUNG = 0.02, 0.01  # shares of the nodes: the patch of `patch_test`, and a young patch
PLANTED = np.array([0, 1, 2, 3, 4.5, 6, 8, 10, 12.5, 15, 18, 21, 25, 30, 36]) / 100
HEALING = 50  # steps

# The uses for `snapshot_rng`, of which the first is its default.
SURVIVAL, PLANTING, LIFTING, STEERING_BACK, LONG_SURVIVAL = range(5)

noise = snapshot_rng  # its name in release 1.1, whose notebooks call it


def regional_degrees(network: Network) -> np.ndarray:
    """Each node's degree, after `ROUNDS` rounds of averaging over the node and its neighbours."""
    owners, degrees = network.owners(), np.diff(network.offsets)
    values = degrees.astype(float)
    for _ in range(ROUNDS):
        values = (values + np.bincount(owners, values[network.neighbours])) / (degrees + 1)
    return values


def _ranks(network: Network) -> np.ndarray:
    """Each node's place, from 0 for the weakest up to 1, in the order of `regional_degrees`."""
    return np.argsort(np.argsort(regional_degrees(network), kind="stable")) / network.size


def weak_ranks(graph: nx.Graph) -> np.ndarray:
    """For the nodes 0, 1, 2..., their places from 0 up to 1 in the order of `regional_degrees`."""
    network, labels = compact(graph)
    return _ranks(network)[np.argsort(np.array(labels))]


def _patch_sizes(runs: Replicas, among: Any = slice(None)) -> np.ndarray:
    """For each run, how many of the nodes `among` are off and have no active neighbour."""
    network, counts = runs.network, np.zeros((len(runs.blocks), RUNS), np.int64)
    for active, row in zip(runs.blocks, counts, strict=True):
        # A node's word holds a bit for each run, so an OR over its neighbours serves all 64 runs.
        starts = network.offsets[:-1].astype(int)
        has_active_neighbour = np.bitwise_or.reduceat(active[network.neighbours], starts)
        count_active(~(active | has_active_neighbour)[among], row)
    return counts.ravel()


def collapse_time(densities: np.ndarray) -> float:
    """The median step at which the runs collapse, or their last step if most do not."""
    steps = lib.measures.lifetimes(densities >= 0.5)
    return float(np.median(steps.clip(max=densities.shape[1] - 1)))


def patch_test(
    network: Network, epsilon: float, watch: int, rng: np.random.Generator
) -> dict[str, float]:
    """The `collapse_time` of 32 runs from all nodes on, and of 32 with the weakest 2% off.

    Those are `unplanted` and `planted`. `in_weakest` is the share of the patch that lies in the
    weakest tenth when it first holds 1% of the nodes, as the median of the unplanted runs.
    """
    ranks, half = _ranks(network), RUNS // 2
    runs = Replicas(network, ranks >= np.repeat([0, PATCH], half)[:, None], epsilon, rng)
    parts, shares = [runs.densities(0)], np.full(RUNS, np.nan)
    for step in range(0, watch, 10):
        parts.append(runs.advance(min(10, watch - step)) / network.size)
        sizes = _patch_sizes(runs)
        young = np.isnan(shares) & (sizes >= YOUNG * network.size)
        if young.any():
            shares[young] = _patch_sizes(runs, ranks < 0.1)[young] / sizes[young]
    densities = np.concatenate(parts, axis=1)
    return {
        "unplanted": collapse_time(densities[:half]),
        "planted": collapse_time(densities[half:]),
        "in_weakest": pd.Series(shares[:half]).dropna().median(),
    }


def growth(
    network: Network, epsilon: float, bursts: Sequence[int], rng: np.random.Generator
) -> pd.DataFrame:
    """The coarse time-stepper: plant each share in `PLANTED`, let it heal, and run each burst.

    `core` is the patch's size after healing: the geometric mean over runs of one more than the
    count. `growth` is the logarithm of the factor by which the burst multiplies that.
    """
    runs = Replicas(network, _ranks(network) >= np.repeat(PLANTED, RUNS)[:, None], epsilon, rng)
    bursts, logs = sorted(set(bursts)), []
    for steps in [HEALING, *np.diff([0, *bursts]).tolist()]:
        runs.advance(steps)
        logs.append(np.log1p(_patch_sizes(runs)).reshape(-1, RUNS).mean(axis=1))
    healed = pd.DataFrame({"planted": PLANTED, "core": np.exp(logs[0]).round(1)})
    parts = [
        healed.assign(burst=burst, growth=(log - logs[0]).round(3))
        for burst, log in zip(bursts, logs[1:], strict=True)
    ]
    return pd.concat(parts, ignore_index=True)


def fixed_cores(curve: pd.DataFrame, n: int) -> dict[str, float]:
    """From one burst's `growth`: its `least` value, and the `stable` and `unstable` sizes.

    Those are where it first falls, and last rises, through zero; NaN if it does not. Patches of a
    quarter of the `n` nodes or more have too little room to grow, and are left out.
    """
    curve = curve[curve.core < n / 4]
    sizes, rates = np.log(curve.core.to_numpy()), curve.growth.to_numpy()
    found = {"least": curve.growth.min(), "stable": np.nan, "unstable": np.nan}
    shrinking = np.flatnonzero(rates <= 0)
    if len(shrinking):
        # Each crossing of zero lies between a size that shrinks and the one beside it that grows.
        first, last = [shrinking[0], max(shrinking[0] - 1, 0)], [shrinking[-1], shrinking[-1] + 1]
        found["stable"] = np.exp(np.interp(0, rates[first], sizes[first]))
        # If every patch has healed or won before the burst, a change of sign is only noise.
        if last[1] < len(rates) and sizes[-1] - sizes[0] > np.log(2):
            found["unstable"] = np.exp(np.interp(0, rates[last], sizes[last]))
    return {name: round(float(value), 3) for name, value in found.items()}


def branches(tables: Tables, epsilon: float, bursts: Sequence[int], seed: int) -> Tables:
    """`fixed_cores` along a chain, until two snapshots in a row have no stable size."""
    rows, unstable_in_a_row = [], 0
    for row, network in each_network(tables):
        names = {name: row[name] for name in ("p", "realisation", "snapshot")}
        names["apl"] = round(row["apl"], 4)
        curves = growth(network, epsilon, bursts, snapshot_rng(seed, row, LIFTING)).groupby("burst")
        found = [names | {"burst": T} | fixed_cores(curve, network.size) for T, curve in curves]
        rows += found
        is_unstable = row["snapshot"] > 0 and all(np.isnan(each["stable"]) for each in found)
        unstable_in_a_row = unstable_in_a_row + 1 if is_unstable else 0
        if unstable_in_a_row == 2:
            break
    return {"front_branches": pd.DataFrame(rows)}


def fold(rows: pd.DataFrame) -> float:
    """The APL at which the `least` growth last rises through zero; NaN if it never does.

    `rows` are one chain's `branches`, at one burst.
    """
    rows = rows[rows.snapshot > 0]
    shrinking = np.flatnonzero(rows.least <= 0)
    if not len(shrinking) or shrinking[-1] == len(rows) - 1:
        return np.nan
    pair = rows.iloc[shrinking[-1] : shrinking[-1] + 2]
    return float(np.interp(0, pair.least, pair.apl))
