"""The matrix of distances that spares the exact chain most of its searches."""

from contextlib import suppress

import networkx as nx
import numpy as np
import pytest
from graphs import connected_graphs, edge_set, quick
from hypothesis import given

import lib
from lib.compact import compact
from lib.kernels.distance_matrix import bound_change, rows_from, update
from lib.kernels.network import with_free_edges
from lib.kernels.swap import apply_swap
from lib.tuning import matrix_shortcut as shortcut
from lib.tuning.proposals import NoLegalSwap, Proposals


def distances(network):
    graph = nx.Graph(zip(network.owners().tolist(), network.neighbours.tolist(), strict=True))
    return nx.floyd_warshall_numpy(graph, range(network.size))


def follow(graph, swaps):
    """Check the matrix and the bounds along a walk; say which shortenings the bound proved."""
    network = with_free_edges(compact(graph)[0])
    proposals = Proposals(network, "nodes", np.random.default_rng(0))
    old = rows_from(network, np.arange(network.size))
    new, before, proved = np.empty_like(old), distances(network), []
    assert (old[:, : network.size] == before).all()
    for _ in range(swaps):
        swap = proposals.draw(1)[0]
        apply_swap(network, swap)
        after = distances(network)
        change = (after - before).sum() / 2
        for enough in (-np.inf, 0.0, np.inf):
            assert bound_change(network, swap, old, enough) >= change
        if change < 0:
            proved.append(bound_change(network, swap, old, 0.0) < 0)
        assert update(network, swap, old, new) == after.sum() / 2
        assert (new[:, : network.size] == after).all()
        old, new, before = new, old, after
    return proved


@quick
@given(connected_graphs(40))
def test_bounds_hold_and_updates_are_exact_on_any_graph(graph):
    with suppress(NoLegalSwap):
        follow(graph, 8)


@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(128), nx.ladder_graph(65), lib.watts_strogatz(150, 4, 0.1, rng=1)]
)
def test_bounds_hold_and_updates_are_exact_on_long_graphs(graph):
    follow(graph, 25)


def test_the_bound_proves_most_shortcuts():
    assert np.mean(follow(nx.ladder_graph(60), 20)) > 0.5


@pytest.mark.parametrize("target", ["max", 7.000001])
@pytest.mark.parametrize("schedule", [lib.Schedule(0), lib.Schedule(0.02, every=50)])
def test_the_chain_is_the_one_that_a_full_search_at_every_step_gives(target, schedule, monkeypatch):
    """With no tolerance, the chain also crosses a numerical target in both directions."""
    graph = lib.watts_strogatz(200, 4, 0.2, rng=1)
    options = {"method": "exact", "schedule": schedule, "max_steps": 4000, "tolerance": 0, "rng": 1}
    bounds = []

    def counted(*arguments, enough):
        bounds.append(enough)
        return bound_change(*arguments, enough)

    monkeypatch.setattr(shortcut, "bound_change", counted)
    monkeypatch.setattr(shortcut, "REVIEW", 100)
    quicker = lib.tune(graph, target, **options)
    used = len(bounds)
    monkeypatch.setattr(shortcut, "MOST_NODES", 0)
    plain = lib.tune(graph, target, **options)
    assert len(bounds) == used > 500
    assert edge_set(quicker.graph) == edge_set(plain.graph)
    assert quicker.trace.equals(plain.trace)
