"""Everything that `aplbook reproduce` stores in book/data, in groups of tables."""

from collections import UserDict

from aplbook.experiments import (
    annealing,
    audit,
    control,
    faithfulness,
    long_lifetimes,
    nucleation,
    paper,
    readings,
    routes,
    twins,
)
from aplbook.experiments.bifurcation import Sweep
from aplbook.legacy import coarse
from aplbook.legacy.nucleation import by_network
from aplbook.legacy.routes import by_sorting
from aplbook.store import Unit

SWEEPS = [Sweep(p) for p in paper.REPORTED]
ENSEMBLE = routes.Ensemble()


class _OnDemand(UserDict):
    """A dict that calls a function for its value, the first time that the value is asked for."""

    def __getitem__(self, name: str) -> list[Unit]:
        if callable(self.data[name]):
            self.data[name] = self.data[name]()
        return self.data[name]


# Listing some groups' units builds networks, so a group may be a function that lists them.
GROUPS = _OnDemand(
    annealing=annealing.GROUP,
    long_runs=annealing.long_runs,
    chains=lambda: [unit for sweep in SWEEPS for unit in sweep.chains()],
    edge_chains=lambda: [unit for p in paper.REPORTED for unit in readings.chains(p, "edges", 10)],
    bifurcation=lambda: [unit for sweep in SWEEPS for unit in sweep.fates()],
    networks=lambda: [sweep.example() for sweep in SWEEPS],
    structure=lambda: [unit for sweep in SWEEPS for unit in sweep.structures()],
    faithfulness=lambda: [*faithfulness.against_exact(), *faithfulness.against_wider()],
    pairs=faithfulness.pairs,
    audit=audit.units,
    wider=lambda: [unit for p in paper.REPORTED for unit in faithfulness.wider_sweep(p)],
    routes=lambda: [*routes.by_route(ENSEMBLE), *by_sorting(ENSEMBLE)],
    nucleation=lambda: [*by_network(ENSEMBLE), *nucleation.by_size(ENSEMBLE)],
    coarse=lambda: coarse.analysis(ENSEMBLE),
    twins=twins.TWINS,
    fronts=lambda: twins.Family().branches(),
    long_lifetimes=long_lifetimes.units,
    readings=lambda: [*readings.units(), *readings.retest()],
    strict_chains=control.stored_chains,
    critical_noise=control.noise_units,
    critical_noise_later=control.stored_later_noises,
)
