"""Graphs for the core's tests."""

import networkx as nx
from hypothesis import settings
from hypothesis import strategies as st

quick = settings(max_examples=60, deadline=None, derandomize=True, database=None)


@st.composite
def connected_graphs(draw, most=24):
    """A random tree with some more edges: bridges, triangles and hubs all turn up."""
    n = draw(st.integers(2, most))
    graph = nx.Graph((node, draw(st.integers(0, node - 1))) for node in range(1, n))
    ends = st.integers(0, n - 1)
    graph.add_edges_from((a, b) for a, b in draw(st.lists(st.tuples(ends, ends))) if a != b)
    return graph


def edge_set(graph):
    return {frozenset(edge) for edge in graph.edges}


def legal_swaps(graph):
    """Every legal (i, i1, j, j1) and the graph that it gives, by the definition, in networkx."""
    arcs = [(a, b) for a in graph for b in graph[a] if not set(graph[a]) & set(graph[b])]
    for i, i1 in arcs:
        for j, j1 in arcs:
            if len({i, i1, j, j1}) < 4 or graph.has_edge(i, j) or graph.has_edge(i1, j1):
                continue
            if set(graph[i]) & set(graph[j]) or set(graph[i1]) & set(graph[j1]):
                continue
            after = graph.copy()
            after.remove_edges_from([(i, i1), (j, j1)])
            after.add_edges_from([(i, j), (i1, j1)])
            if nx.is_connected(after):
                yield (i, i1, j, j1), after
