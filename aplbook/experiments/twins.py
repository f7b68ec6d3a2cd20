"""Networks with equal degrees and clustering, raised to the same APLs by several ways of rewiring.

In the stored tables a way of rewiring is a `route`, the horizon is `watch`, and `dose` is how many
swaps per edge were tried in sorting the degrees first. The folded notes of chapters 12 to 14 say
how the methods were fixed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import eigsh

import lib
from aplbook.experiments import fronts, paper
from aplbook.experiments.bifurcation import Sweep
from aplbook.experiments.fronts import PLANTING, RUNS, STEERING_BACK, snapshot_rng
from aplbook.experiments.networks import TUNING, Row, network_unit, starting_network, stream
from aplbook.experiments.routes import SORTING, Ensemble, check_rule, sort_degrees
from aplbook.store import Tables, Unit, load_table
from lib import checks
from lib.compact import compact
from lib.kernels.all_pairs import exact_apl
from lib.kernels.network import Network, with_free_edges
from lib.majority import Replicas, random_states

# Stretches for steering in the paper's setting. At p = 0.25 it lowers the APL before it climbs.
STEERED = {
    0.25: (-0.015, -0.01, -0.005, 0, 0.01, 0.03),
    0.7: (0.02, 0.04, 0.07, 0.1, 0.13, 0.17, 0.24),
}
STEPS_PER_NODE = 80  # twice what the stored chains take, so that a hopeless chain ends
EQUAL = 0.002  # APLs count as equal within this share


def _tuned(
    start: Row, stretches: Sequence[float], dose: float = 0, **how: Any
) -> list[tuple[Row, Network]]:
    """Sort the degrees by `dose`, tune through the `stretches`, and return every snapshot."""
    graph = starting_network(**start)
    apls = lib.average_path_length(graph) * (1 + np.unique(stretches))
    names = {"p": float(start["p"]), "realisation": start["realisation"]}
    rng = stream(start["seed"], start["p"], start["realisation"], SORTING + TUNING)
    if dose:
        graph = sort_degrees(graph, round(dose * graph.number_of_edges()), rng)
    how |= {"tolerance": 0.005, "max_steps": STEPS_PER_NODE * max(len(graph), 500)}
    tuned = lib.tune(graph, apls[-1], snapshots=apls, progress=False, rng=rng, **how)
    networks = [compact(each)[0] for each in (graph, *tuned.snapshots.values())]
    return [
        (names | {"snapshot": index, "apl": exact_apl(network)}, network)
        for index, network in enumerate(networks)
    ]


def short_chain(start: Row, stretches: Sequence[float], draw: str) -> Tables:
    """An annealed chain for `each_snapshot`, which also passes its starting APL if it can."""
    rows, edges = [], []
    for row, network in _tuned(start, [0, *stretches], draw=draw):
        ends = {"u": network.owners().astype(int), "v": network.neighbours.astype(int)}
        edges.append(pd.DataFrame(ends).query("u < v").assign(snapshot=row["snapshot"]))
        rows.append(row)
    return {"snapshots": pd.DataFrame(rows), "edges": pd.concat(edges, ignore_index=True)}


def _structure(network: Network) -> dict[str, float]:
    """The weak region's degree, and two of `lib.measures.structure`, sooner and to fewer digits."""
    tails, heads, degrees = network.owners(), network.neighbours, np.diff(network.offsets)
    walk = sparse.csr_array((1 / np.sqrt(degrees[tails] * degrees[heads]), (tails, heads)))
    top = eigsh(walk, 2, which="LA", v0=np.random.default_rng(0).random(network.size), tol=1e-3)[0]
    alike = np.corrcoef(degrees[tails], degrees[heads])[0, 1] if np.ptp(degrees) else np.nan
    weakest = np.sort(fronts.regional_degrees(network))[: max(1, network.size // 100)]
    gap = round(1 - top.min(), 4)
    return {"assortativity": alike, "spectral_gap": gap, "weak_degree": weakest.mean()}


def _deaths(row: Row, network: Network, epsilon: float, watch: int, seed: int) -> dict[str, float]:
    """Make 64 runs from a density of 0.9, up to the horizon `watch`.

    Returns the share that `died`, the share that had `died_early`, by a third of the horizon, and
    the median step of their `collapse`.
    """
    rng = snapshot_rng(seed, row)
    runs = Replicas(network, random_states(0.9, RUNS, network.size, rng), epsilon, rng)
    densities = runs.densities(watch)
    early, late = (densities[:, [watch // 3, watch]] == 0).mean(axis=0)
    return {"died": late, "died_early": early, "collapse": fronts.collapse_time(densities)}


def _follow(chain: list[tuple[Row, Network]], labels: Row, rule: Row) -> Tables:
    """The tables `twins` and `plantings` of one chain.

    `twins` has each snapshot's `_structure` and `_deaths`. We simulate the untouched network, and
    then from the highest APL down. We stop once most runs survive, since those runs cost the most.

    `plantings` has the `fronts.patch_test` of the lowest snapshot on which most runs collapse, or
    NaNs if there is none.
    """
    rows = [
        labels | {"snapshot": row["snapshot"], "apl": row["apl"]} | _structure(network)
        for row, network in chain
    ]
    rows[0] |= _deaths(*chain[0], **rule)
    fatal = None
    for row, network in reversed(chain[1:]):
        deaths = _deaths(row, network, **rule)
        rows[row["snapshot"]] |= deaths
        if deaths["collapse"] < rule["watch"]:
            fatal = row, network
        elif deaths["died"] < 0.5:
            break
    test = dict.fromkeys(["snapshot", "unplanted", "planted", "in_weakest"], np.nan)
    if fatal:
        row, network = fatal
        rng = snapshot_rng(rule["seed"], row, PLANTING)
        test = {"snapshot": float(row["snapshot"])}
        test |= fronts.patch_test(network, rule["epsilon"], rule["watch"], rng)
    return {"twins": _table(rows, labels), "plantings": _table([labels | test], labels)}


def _table(rows: list[Row], labels: Row) -> pd.DataFrame:
    """The measures rounded for storing, beside labels that stay exact."""
    return pd.DataFrame(rows).round(5).assign(**labels)


def _labels(row: Row, route: str, dose: float, epsilon: float) -> Row:
    names = {"p": row["p"], "realisation": row["realisation"], "route": route}
    return names | {"dose": float(dose), "epsilon": float(epsilon)}


def _control(chain: list[tuple[Row, Network]], rule: Row) -> dict[str, float]:
    """The `_deaths` on the snapshot nearest to the starting APL, steered to that APL if need be.

    `moved` is the share of the free edges that are no longer where they were.
    """
    (first, start), *later = chain
    row, network = min(later or chain, key=lambda each: abs(each[0]["apl"] - first["apl"]))
    if abs(row["apl"] / first["apl"] - 1) > EQUAL:
        graph = nx.Graph(zip(network.owners().tolist(), network.neighbours.tolist(), strict=True))
        rng = snapshot_rng(rule["seed"], row, STEERING_BACK)
        back = lib.tune(graph, first["apl"], method="steered", progress=False, rng=rng)
        row, network = row | {"apl": back.apl}, compact(back.graph)[0]
    start = with_free_edges(start)
    # Give each edge a number, so that numpy can compare the two sets of edges.
    old, new = (
        each.owners().astype(int) * each.size + each.neighbours for each in (start, network)
    )
    moved = np.isin(old, new, invert=True).sum() / max(start.is_free().sum(), 1)
    return {"apl": row["apl"], "moved": moved} | _deaths(row, network, **rule)


def annealed_fates(tables: Tables, route: str, epsilon: float, watch: int, seed: int) -> Tables:
    """`_follow` an annealed chain, and give its `_control` as the table `controls`."""
    chain = list(fronts.each_network(tables))
    rule: Row = {"epsilon": epsilon, "watch": watch, "seed": seed}
    labels = _labels(chain[0][0], route, 0, epsilon)
    controls = _table([labels | _control(chain, rule)], labels)
    return _follow(chain, labels, rule) | {"controls": controls}


def steered_fates(
    start: Row, stretches: Sequence[float], dose: float, epsilon: float, watch: int
) -> Tables:
    """Sort the degrees by `dose`, steer through the `stretches`, and `_follow` that chain."""
    chain = _tuned(start, stretches, dose, method="steered")
    rule: Row = {"epsilon": epsilon, "watch": watch, "seed": start["seed"]}
    return _follow(chain, _labels(chain[0][0], "steered", dose, epsilon), rule)


def crossing(values: ArrayLike, level: float, along: ArrayLike) -> float:
    """Interpolate `along` where `values` first rise to `level`; NaN if that is not inside them."""
    values, along = np.asarray(values), np.asarray(along)
    above = np.flatnonzero(values >= level)
    if not len(above) or above[0] == 0:
        return np.nan
    pair = [above[0] - 1, above[0]]
    return float(np.interp(level, values[pair], along[pair]))


@dataclass(frozen=True)
class Family(Ensemble):
    """An `Ensemble` of the paper's size, and the ways of rewiring its starting networks.

    In the paper's setting annealing goes through the APLs of `Sweep`, and steering through
    `STEERED`. In any other, every way raises the APL by each share in `stretches`.
    """

    n: int = paper.N

    def chain(self, p: float, realisation: int = 0, draw: str = "nodes") -> Unit:
        """The snapshots of one annealed network."""
        checks.choice("draw", draw, ("nodes", "edges"))
        start = self.start(p, realisation)
        if paper.reported(self.n, self.degree, p):
            return network_unit(**start, apls=Sweep(p).apls(), draw=draw)
        parameters = {"start": start, "stretches": sorted(set(self.stretches)), "draw": draw}
        return Unit(short_chain, parameters, seconds=self.n / 150)

    def fates(
        self, route: str, epsilon: float = paper.EPSILON, watch: int = 3000, dose: float = 0
    ) -> list[Unit]:
        """Units for `twins`, `plantings` and, unless the route is "steered", `controls`.

        The other routes are "nodes" and "edges". A `dose` of sorting before the steering is given
        only to the second half of the networks with the largest p.
        """
        check_rule(epsilon, watch)
        rule: Row = {"epsilon": epsilon, "watch": watch}
        seconds = self.n * (watch + 1500) / 1e7
        if route != "steered":
            rule |= {"route": route, "seed": self.seed}
            chains = [self.chain(*place, route) for place in self.places()]
            return [Unit(annealed_fates, rule, chain, seconds) for chain in chains]
        units, rule["dose"] = [], checks.number("a dose", dose, 0)
        for p, index in self.places():
            if not dose or (p == max(self.rewiring) and index >= self.networks // 2):
                shares = STEERED[p] if paper.reported(self.n, self.degree, p) else self.stretches
                chain = {"start": self.start(p, index), "stretches": sorted(set(shares))}
                units.append(Unit(steered_fates, rule | chain, seconds=1.5 * seconds))
        return units

    def branches(
        self, epsilon: float = paper.EPSILON, bursts: Sequence[int] = (50, 100, 200)
    ) -> list[Unit]:
        """Units for the table `front_branches`, along the annealed chains."""
        check_rule(epsilon, 1)
        bursts = sorted({checks.whole_number("burst", steps, 1) for steps in bursts})
        rule = {"epsilon": epsilon, "bursts": bursts, "seed": self.seed}
        seconds = self.n * (bursts[-1] + 300) / 1e6
        return [Unit(fronts.branches, rule, self.chain(*at), seconds) for at in self.places()]

    def survival_table(
        self, *, epsilon: float, horizon: int, doses: Sequence[float] = (), recompute: bool = False
    ) -> pd.DataFrame:
        """A row for each snapshot by every way of rewiring: its structure, and who `died`."""
        return load_table("twins", self._every_way(epsilon, horizon, doses), recompute)

    def patch_table(self, *, epsilon: float, horizon: int, recompute: bool = False) -> pd.DataFrame:
        """A row for each chain: the steps to collapse, `unplanted` and with a patch `planted`."""
        return load_table("plantings", self._every_way(epsilon, horizon, ()), recompute)

    def branch_table(
        self, *, epsilon: float, bursts: Sequence[int], recompute: bool = False
    ) -> pd.DataFrame:
        """A row for each annealed snapshot and burst: the `stable` and `unstable` patch sizes."""
        return load_table("front_branches", self.branches(epsilon, bursts), recompute)

    def _every_way(self, epsilon: float, horizon: int, doses: Sequence[float]) -> list[Unit]:
        ways = [("nodes", 0), ("edges", 0), *(("steered", dose) for dose in sorted({0, *doses}))]
        return [unit for route, dose in ways for unit in self.fates(route, epsilon, horizon, dose)]


TWINS = [
    *(unit for route in ("nodes", "edges", "steered") for unit in Family().fates(route)),
    *Family().fates("steered", dose=1),
    *(unit for noise in (0.09, 0.11) for unit in Family(networks=1).fates("nodes", noise)),
]
