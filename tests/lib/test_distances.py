from collections import Counter

import networkx as nx
import numpy as np
import pytest
from graphs import connected_graphs, quick
from hypothesis import given

import lib


def counts_by_networkx(graph):
    seen = Counter(d for _, row in nx.all_pairs_shortest_path_length(graph) for d in row.values())
    return [0] + [seen[d] // 2 for d in range(1, max(seen) + 1)]


@quick
@given(connected_graphs())
def test_small_graphs_agree_with_networkx(graph):
    assert lib.distance_counts(graph).tolist() == counts_by_networkx(graph)
    assert lib.average_path_length(graph) == pytest.approx(nx.average_shortest_path_length(graph))


@pytest.mark.parametrize(
    "graph",
    [
        *(nx.connected_watts_strogatz_graph(n, 4, 0.2, seed=n) for n in (511, 512, 513)),
        nx.barabasi_albert_graph(600, 1, seed=1),
        nx.grid_2d_graph(20, 30),
        nx.lollipop_graph(30, 450),
        nx.star_graph(600),
        nx.complete_graph(40),
    ],
)
def test_shapes_agree_with_networkx(graph):
    assert lib.distance_counts(graph).tolist() == counts_by_networkx(graph)


@pytest.mark.parametrize(("n", "degree"), [(11, 4), (1000, 6), (1000, 2), (5001, 8)])
def test_the_ring_has_its_closed_form(n, degree):
    k = degree // 2
    laps, rest = divmod(n - 1, degree)  # 2k nodes at each distance, and the rest one step farther
    total = k * laps * (laps + 1) + rest * (laps + 1)
    ring = lib.watts_strogatz(n, degree, 0)
    assert lib.average_path_length(ring) == pytest.approx(total / (n - 1), rel=1e-14)


def test_any_labels_serve_and_weights_are_ignored():
    labels = [3, "3", (1, "a"), (1, 2), frozenset({"x", 1}), 2.5, object(), object(), b"b"]
    graph = nx.path_graph(labels)
    nx.set_edge_attributes(graph, 7, "weight")
    assert lib.average_path_length(graph) == pytest.approx((len(labels) + 1) / 3)


@pytest.mark.parametrize(
    "function",
    [lib.average_path_length, lib.distance_counts, lambda g: lib.tune(g, 2), lib.simulate],
)
@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.DiGraph([(0, 1)]), "directed"),
        (nx.MultiGraph([(0, 1)]), "multigraph"),
        (nx.Graph([(0, 1), (1, 1)]), "1 self-loop"),
        (nx.empty_graph(1), "two nodes"),
        (nx.Graph(), "two nodes"),
        ([(0, 1)], "networkx.Graph"),
    ],
)
def test_unfit_graphs_are_refused(function, graph, cause):
    with pytest.raises(ValueError, match=cause):
        function(graph)


@pytest.mark.parametrize(
    "function", [lib.average_path_length, lib.distance_counts, lambda g: lib.tune(g, 2)]
)
def test_an_apl_needs_one_component(function):
    graph = nx.Graph([(0, 1), (2, 3)])
    graph.add_node(4)
    with pytest.raises(ValueError, match="3 components"):
        function(graph)


def test_watts_strogatz_is_connected_and_follows_its_seed():
    first, again, other = (lib.watts_strogatz(60, 2, 0.3, rng=seed) for seed in (1, 1, 2))
    assert nx.is_connected(first)
    assert (len(first), first.number_of_edges()) == (60, 60)
    assert list(first.edges) == list(again.edges) != list(other.edges)


def test_watts_strogatz_has_the_known_clustering():
    graph = lib.watts_strogatz(3000, 6, 0.25, rng=1)
    assert nx.transitivity(graph) == pytest.approx(0.6 * 0.75**3, rel=0.1)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((10, 3, 0.1), "degree"),
        ((10, 10, 0.1), "degree"),
        ((10, 0, 0.1), "degree"),
        ((10.5, 4, 0.1), "n"),
        ((10, 4, 1.1), "p"),
        ((10, 4, np.nan), "p"),
    ],
)
def test_watts_strogatz_names_the_bad_argument(arguments, name):
    with pytest.raises(ValueError, match=f"^{name} is"):
        lib.watts_strogatz(*arguments)
