"""Is it really the path length? The critical noise along five ways of raising the APL.

Two of the ways use the stricter swap, which holds the degree correlations fixed.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import lib
from aplbook.experiments import paper
from aplbook.experiments.bifurcation import HORIZON, Sweep
from aplbook.experiments.estimates import Estimate, margin, mean
from aplbook.experiments.networks import each_snapshot, snapshot_rng
from aplbook.store import Tables, Unit, load, load_table
from lib import checks
from lib.stored_networks import graphs_of

NETWORKS, NETWORKS_LATER = 10, 3
LATER = 10  # the check on the horizon waits so many times as long

# What each way of rewiring passes to `lib.tune`.
ROUTES: dict[str, dict[str, Any]] = {
    "annealed": {},
    "annealed, stricter": {"keep": "neighbour_degrees"},
    "steered": {"method": "steered"},
    "steered, stricter": {"method": "steered", "keep": "neighbour_degrees"},
    "drawing edges": {"draw": "edges"},
}

# At the paper's scale: where annealing with the stricter swap ends, as it slows down steeply...
STRICT_END = {0.25: 6.8, 0.7: 5.8}
# ...and the APLs at which the ways other than those two annealings are measured.
SOME_APLS = {0.25: [6.66, 6.702, 6.76, 6.8], 0.7: [5.6, 5.7, 5.8, 5.9, 6.0, 6.1, 6.2]}


def critical_noises(
    tables: Tables, route: str, targets: Sequence[float], horizon: int, seed: int
) -> Tables:
    """The critical noise and assortativity of the snapshots for `targets`; 0 means the start."""
    rows = []
    for row, graph in each_snapshot(tables):
        if (row["target"] if row["tuned"] else 0) not in targets:
            continue
        rng = snapshot_rng(seed, row)
        rows.append(
            {name: row[name] for name in ("p", "realisation", "tuned", "target", "apl")}
            | {"route": route, "horizon": horizon}
            | {"critical_noise": round(lib.critical_noise(graph, steps=horizon, rng=rng), 6)}
            | {"assortativity": round(_assortativity(graph), 6)}
        )
    return {"critical_noise": pd.DataFrame(rows)}


def later_critical_noises(tables: Tables, **parameters: Any) -> Tables:
    """The same under another name, since a stored table belongs to one group."""
    return {"critical_noise_later": critical_noises(tables, **parameters)["critical_noise"]}


def _assortativity(graph: nx.Graph) -> float:
    """NaN if all degrees are equal, as on the ring."""
    return np.nan if nx.is_regular(graph) else nx.degree_pearson_correlation_coefficient(graph)


def _measured_apls(sweep: Sweep, route: str) -> list[float]:
    apls = list(sweep.apls())
    at_paper_scale = paper.reported(sweep.n, sweep.degree, sweep.p) is not None
    if route == "annealed":
        return apls
    if route == "annealed, stricter":
        end = STRICT_END[sweep.p] if at_paper_scale else apls[:3][-1]
        return [apl for apl in apls if apl <= end]
    return SOME_APLS[sweep.p] if at_paper_scale else apls[::2]


def _chain(sweep: Sweep, route: str, realisation: int) -> Unit:
    # Drawing edges takes every snapshot, so that it is the chain which is stored already.
    apls = sweep.apls() if route == "drawing edges" else _measured_apls(sweep, route)
    unit = sweep.tuning(realisation, apls, **ROUTES[route])
    if route == "annealed, stricter":
        return replace(unit, seconds=3 * unit.seconds)
    return unit


def strict_chain(p: float, realisation: int = 0) -> Unit:
    """The twin of `lib.paper_networks(p, realisation)`, annealed with the stricter swap."""
    return _chain(Sweep(p), "annealed, stricter", realisation)


def strict_networks(p: float, realisation: int = 0) -> list[nx.Graph]:
    """`strict_chain` as graphs, just as `lib.paper_networks` gives the paper's. Ten are stored."""
    return graphs_of(dict(load([strict_chain(p, realisation)])))


def _units(sweep: Sweep, horizon: int, later: bool) -> list[Unit]:
    checks.whole_number("networks", sweep.networks, 1)
    checks.whole_number("horizon", horizon, 1)
    function = later_critical_noises if later else critical_noises
    units = []
    for route in ROUTES:
        if later:  # all ways share their start, and these runs are too long to repeat it
            end = _measured_apls(sweep, "annealed, stricter")[-1]
            targets = [0, end] if route == "annealed" else [end]
        else:
            targets = [0, *_measured_apls(sweep, route)]
        parameters = {"route": route, "targets": targets, "horizon": horizon, "seed": sweep.seed}
        seconds = len(targets) * sweep.n * horizon / 1e7
        for realisation in range(sweep.networks):
            units.append(Unit(function, parameters, _chain(sweep, route, realisation), seconds))
    return units


def stored_chains() -> list[Unit]:
    """The group `strict_chains`."""
    return [strict_chain(p, index) for p in paper.REPORTED for index in range(NETWORKS)]


def noise_units(
    rewiring: Sequence[float] = tuple(paper.REPORTED), horizon: int = HORIZON, **sweep: Any
) -> list[Unit]:
    """Units for `critical_noise`; by default, the stored ones. `sweep` holds fields of `Sweep`."""
    sweeps = [replace(Sweep(p, networks=NETWORKS), **sweep) for p in dict.fromkeys(rewiring)]
    return [unit for each in sweeps for unit in _units(each, horizon, later=False)]


def stored_later_noises() -> list[Unit]:
    """The group `critical_noise_later`: a few networks, where stricter annealing ends."""
    sweeps = [Sweep(p, networks=NETWORKS_LATER) for p in paper.REPORTED]
    return [unit for sweep in sweeps for unit in _units(sweep, LATER * HORIZON, later=True)]


def noise_table(*, recompute: bool = False, **parameters: Any) -> pd.DataFrame:
    """The critical noise of every network along every way of rewiring. The defaults are stored.

    It takes `rewiring`, `n`, `degree`, `networks`, `stretch`, `horizon` and `seed`.
    The columns are `p`, `realisation`, `tuned`, `target`, `apl`, `route`, `horizon`,
    `critical_noise` and `assortativity`.
    """
    return load_table("critical_noise", noise_units(**parameters), recompute)


def falls(noises: pd.DataFrame, p: float, target: float) -> pd.DataFrame:
    """How far the critical noise fell up to one APL: a row for each network, a column each way."""
    rows = noises[noises.p == p]
    before = rows[~rows.tuned].groupby("realisation").critical_noise.first()
    after = rows[rows.target == target].pivot(
        index="realisation", columns="route", values="critical_noise"
    )
    return after.rsub(before, axis="index").reindex(columns=list(ROUTES))


def longest_shared_apl(noises: pd.DataFrame, p: float) -> float:
    """The longest APL that every network reached with both swaps, or NaN if there is none."""
    rows = noises[(noises.p == p) & noises.route.isin(["annealed", "annealed, stricter"])]
    reached = rows.target.value_counts()
    return float(reached.index[reached == 2 * rows.realisation.nunique()].max())


def surviving_share(noises: pd.DataFrame, p: float, target: float | None = None) -> Estimate:
    """The mean fall of the critical noise with the stricter swap, over that with the paper's.

    Both are annealed up to `target`, by default the `longest_shared_apl`. The interval is
    Student's over networks, by the delta method. It is all NaN unless the paper's swap clearly
    lowers the critical noise, since there is then no effect to take a share of.
    """
    fall = falls(noises, p, longest_shared_apl(noises, p) if target is None else target)
    whole, part = fall["annealed"], fall["annealed, stricter"]
    if not mean(whole).low > 0:
        return Estimate(np.nan, np.nan, np.nan)
    share = part.mean() / whole.mean()
    half_width = margin(part - share * whole) / whole.mean()
    return Estimate(share, share - half_width, share + half_width)
