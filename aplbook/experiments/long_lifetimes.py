"""How long runs last on both sides of the fold, when we wait up to 30,000 steps.

The method was fixed before these runs were made, though after trial runs on other chains:

- The networks are chains 0 to 9 for each p, whose folds are stored. Every snapshot is run, and
  the untouched network too, with 64 runs from a density of 0.9.
- The critical APL at each horizon is chapter 7's: where the share of runs that survive, averaged
  over the chains, first falls below one half.
- The two sides of the fold are each chain's last snapshot before it and its first one beyond.
- The fold agrees with a chain's own critical APL if the 95% interval of their difference lies
  within a fifth of the mean rise from the starting APL to the critical APL.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import lib
from aplbook.experiments import estimates, fronts, paper
from aplbook.experiments.networks import each_network, snapshot_rng
from aplbook.experiments.twins import Family
from aplbook.store import Tables, Unit, load_table
from lib.majority import Replicas, random_states

HORIZONS = 1000, 3000, 10_000, 30_000


def long_survival(tables: Tables, epsilon: float, horizons: Sequence[int], seed: int) -> Tables:
    """For each snapshot of a chain and each horizon, the share of runs that are `alive`.

    `median_lifetime` is NaN where half of the runs or more outlive the last horizon.
    """
    rows = []
    for row, network in each_network(tables):
        rng = snapshot_rng(seed, row, fronts.LONG_SURVIVAL)
        runs = Replicas(network, random_states(0.9, fronts.RUNS, network.size, rng), epsilon, rng)
        lifetimes = lib.measures.lifetimes(runs.densities(max(horizons)))
        median = np.median(lifetimes)
        snapshot = {name: row[name] for name in ("p", "realisation", "snapshot")}
        snapshot["apl"] = round(row["apl"], 4)
        snapshot["median_lifetime"] = median if np.isfinite(median) else np.nan
        rows += [snapshot | {"horizon": h, "alive": np.mean(lifetimes > h)} for h in horizons]
    return {"long_lifetimes": pd.DataFrame(rows)}


def units() -> list[Unit]:
    """One unit for each chain."""
    family = Family()
    rule = {"epsilon": paper.EPSILON, "horizons": HORIZONS, "seed": family.seed}
    return [Unit(long_survival, rule, family.chain(*place), 25) for place in family.places()]


def survival_table(*, recompute: bool = False) -> pd.DataFrame:
    """The rows of `long_survival` for all the chains, at the paper's size and noise."""
    return load_table("long_lifetimes", units(), recompute)


def critical_apls(survival: pd.DataFrame) -> pd.DataFrame:
    """From `survival_table`, each p and horizon's critical APL: `value`, `low` and `high`."""
    rows = [
        {"p": p, "horizon": horizon} | estimates.pooled_crossing(tuned, "snapshot")._asdict()
        for (p, horizon), tuned in survival[survival.snapshot > 0].groupby(["p", "horizon"])
    ]
    return pd.DataFrame(rows)
