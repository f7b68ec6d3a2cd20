"""Everything that `aplbook reproduce` stores in book/data, in groups of tables."""

from aplbook.experiments import (
    annealing,
    audit,
    coarse,
    faithfulness,
    long_lifetimes,
    nucleation,
    paper,
    readings,
    routes,
    twins,
)
from aplbook.experiments.bifurcation import Sweep
from aplbook.store import Unit

SWEEPS = [Sweep(p) for p in paper.REPORTED]
ENSEMBLE = routes.Ensemble()

GROUPS: dict[str, list[Unit]] = {
    "annealing": annealing.GROUP,
    "long_runs": annealing.long_runs(),
    "chains": [unit for sweep in SWEEPS for unit in sweep.chains()],
    "edge_chains": [unit for p in paper.REPORTED for unit in readings.chains(p, "edges", 10)],
    "bifurcation": [unit for sweep in SWEEPS for unit in sweep.fates()],
    "networks": [sweep.example() for sweep in SWEEPS],
    "structure": [unit for sweep in SWEEPS for unit in sweep.structures()],
    "faithfulness": [*faithfulness.against_exact(), *faithfulness.against_wider()],
    "pairs": faithfulness.pairs(),
    "audit": audit.units(),
    "wider": [unit for p in paper.REPORTED for unit in faithfulness.wider_sweep(p)],
    "routes": [*routes.by_route(ENSEMBLE), *routes.by_sorting(ENSEMBLE)],
    "nucleation": [*nucleation.by_network(ENSEMBLE), *nucleation.by_size(ENSEMBLE)],
    "coarse": coarse.analysis(ENSEMBLE),
    "twins": twins.TWINS,
    "fronts": twins.Family().branches(),
    "long_lifetimes": long_lifetimes.units(),
    "readings": [*readings.units(), *readings.retest()],
}
