import networkx as nx
import numpy as np
import pytest
from graphs import connected_graphs, edge_set, quick
from hypothesis import given

import lib


@quick
@given(connected_graphs(most=14))
def test_measures_agree_with_networkx(graph):
    measures = lib.measures.structure(graph)
    cycles = sum(len(cycle) == 4 for cycle in nx.simple_cycles(graph, length_bound=4))
    assert measures["four_cycles"] == pytest.approx(cycles / len(graph))
    assert measures["clustering"] == pytest.approx(nx.average_clustering(graph))
    gap = np.sort(nx.normalized_laplacian_spectrum(graph))[1]
    assert measures["spectral_gap"] == pytest.approx(gap)
    if nx.is_regular(graph):
        assert np.isnan(measures["assortativity"])
    else:
        assortativity = nx.degree_assortativity_coefficient(graph)
        assert measures["assortativity"] == pytest.approx(assortativity, abs=1e-9)
        low = {node for node in graph if graph.degree[node] * len(graph) < 2 * graph.size()}
        share = np.mean([other in low for node in low for other in graph[node]])
        assert measures["low_degree_neighbours"] == pytest.approx(share)
    free = {edge for edge in edge_set(graph) if not set(nx.common_neighbors(graph, *edge))}
    assert {frozenset(edge) for edge in lib.measures.free_edges(graph)} == free


def test_the_gap_of_large_networks():
    assert lib.measures.structure(nx.cycle_graph(5000))["spectral_gap"] == pytest.approx(
        1 - np.cos(2 * np.pi / 5000), rel=1e-5
    )
    graph = lib.watts_strogatz(300, 6, 0.5, rng=1)
    gap = np.sort(nx.normalized_laplacian_spectrum(graph))[1]
    assert lib.measures.structure(graph)["spectral_gap"] == pytest.approx(gap)


def test_invariants_notice_each_kind_of_change():
    ring, triangles = nx.cycle_graph(6), nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
    assert list(lib.measures.invariants(ring, triangles).values()) == [True, False, False]
    assert list(lib.measures.invariants(ring, nx.path_graph(6)).values()) == [False, True, True]
