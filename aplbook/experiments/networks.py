"""The costly unit that others start from: one network, tuned once, with snapshots on the way."""

from collections.abc import Iterator, Sequence
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import lib
from aplbook.store import Tables, Unit
from lib import checks
from lib.compact import compact_edges
from lib.kernels.network import Network
from lib.stored_networks import graph_of
from lib.tuning import PAPERS_SCHEDULE

Row = dict[str, Any]

START, TUNING, DYNAMICS = range(3)
TOLERANCE = 1e-3


def stream(seed: int, p: float, realisation: int, purpose: int) -> np.random.Generator:
    """An independent generator for each network and each use of it."""
    return np.random.default_rng([seed, round(p * 1e9), realisation, purpose])


def snapshot_rng(seed: int, row: Row, use: int = 0) -> np.random.Generator:
    """The generator for the snapshot that `row` describes. Each `use` of it has its own."""
    return stream(seed, row["p"], row["realisation"], DYNAMICS + row["snapshot"] + 10_000 * use)


def starting_network(n: int, degree: int, p: float, realisation: int, seed: int) -> nx.Graph:
    """The Watts-Strogatz network from which every run with these parameters sets out."""
    p, seed = checks.number("p", p, 0, 1), checks.whole_number("seed", seed, 0)
    return lib.watts_strogatz(n, degree, p, rng=stream(seed, p, realisation, START))


def tuned_network(
    n: int,
    degree: int,
    p: float,
    realisation: int,
    seed: int,
    apls: Sequence[float],
    method: str,
    draw: str,
    neighbourhood: int,
    temperature: float = PAPERS_SCHEDULE.temperature,
    keep: str | None = None,
) -> Tables:
    """Tune one Watts-Strogatz network up to the last of `apls`, and keep a snapshot at each.

    `snapshots` has a row for the untouched network and for each APL that the run passed, and
    `edges` has their edges, in order.
    """
    start = starting_network(n, degree, p, realisation, seed)
    result = lib.tune(
        start,
        apls[-1],
        method=method,
        tolerance=TOLERANCE,
        draw=draw,
        keep=keep,
        schedule=lib.Schedule(temperature),
        neighbourhood=neighbourhood,
        snapshots=apls,
        progress=False,
        rng=stream(seed, p, realisation, TUNING),
    )
    trace, rows, edges = result.trace, [], []
    kept = all(lib.measures.invariants(start, result.graph, keep=keep).values())
    for index, (target, graph) in enumerate([(np.nan, start), *result.snapshots.items()]):
        apl = lib.average_path_length(graph)
        before = trace.step[trace.apl < target - TOLERANCE]
        later = trace.step[trace.step > before.max()]  # so `steps` is good to one row of the trace
        rows.append(
            {"n": n, "degree": degree, "p": float(p), "realisation": realisation}
            | {"snapshot": index, "tuned": index > 0, "target": float(target), "apl": apl}
            | {"steps": int(later.min()) if index and len(later) else 0, "invariants_kept": kept}
        )
        edges.append(pd.DataFrame(np.array(graph.edges), columns=["u", "v"]).assign(snapshot=index))
    ordered = pd.concat(edges).sort_values(["snapshot", "u", "v"], ignore_index=True)
    return {"snapshots": pd.DataFrame(rows), "edges": ordered}


def network_unit(
    n: int,
    degree: int,
    p: float,
    realisation: int,
    seed: int,
    apls: Sequence[float],
    method: str = "local",
    draw: str = "nodes",
    neighbourhood: int = 32,
    temperature: float = PAPERS_SCHEDULE.temperature,
    keep: str | None = None,
) -> Unit:
    """The unit for `tuned_network`; by default, with the paper's annealer."""
    network = {"n": n, "degree": degree, "p": p, "realisation": realisation, "seed": seed}
    tuning = {"apls": apls, "method": method, "draw": draw, "neighbourhood": neighbourhood}
    if temperature != PAPERS_SCHEDULE.temperature:  # stored units are known by their parameters
        tuning["temperature"] = temperature
    if keep is not None:
        tuning["keep"] = keep
    efforts = {"local": (neighbourhood / 32) ** 0.5, "exact": n / 200, "steered": 0.05}
    effort = efforts.get(method, 1)
    return Unit(tuned_network, network | tuning, seconds=1 + 50 * effort * (n / 10_000) ** 1.7)


def each_snapshot(
    tables: Tables, targets: Sequence[float] | None = None
) -> Iterator[tuple[Row, nx.Graph]]:
    """Each row of a `tuned_network`'s `snapshots` with its network; or just those for `targets`."""
    edges = tables["edges"]
    for row in tables["snapshots"].to_dict("records"):
        if targets is None or row["target"] in targets:
            yield row, graph_of(edges[edges.snapshot == row["snapshot"]])


def each_network(tables: Tables) -> Iterator[tuple[Row, Network]]:
    """As `each_snapshot`, with compact networks, which are much quicker to build."""
    for row in tables["snapshots"].to_dict("records"):
        edges = tables["edges"][tables["edges"].snapshot == row["snapshot"]]
        yield row, compact_edges(edges.u.to_numpy(), edges.v.to_numpy())
