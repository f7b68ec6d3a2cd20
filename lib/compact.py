"""From a networkx graph to the arrays that kernels work on, and back.

Nodes are numbered by degree and then by label. So a seed gives one result however the graph was put
together, and loops over neighbours have lengths that the processor can predict.
"""

from collections.abc import Hashable, Mapping
from itertools import chain
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from lib import checks
from lib.kernels.network import Network, from_arcs
from lib.kernels.search import distances_from


def _holds_nan(label: Any) -> bool:
    if isinstance(label, tuple | frozenset):
        return any(_holds_nan(part) for part in label)
    return isinstance(label, Real) and label != label  # only NaN differs from itself


def _label_order(label: Any) -> tuple[int, Any]:
    """A key that sorts labels of mixed types: first their kind, then their value.

    It depends on neither hashes nor memory addresses, which change from one program to the next.
    """
    if isinstance(label, int | Real):
        # NaN is neither less nor more than any number, which would derail a sort.
        return (0, label) if label == label else (1, 0)
    if isinstance(label, str):
        return 2, label
    if isinstance(label, tuple):
        return 3, tuple(_label_order(part) for part in label)
    if isinstance(label, frozenset):
        return 4, tuple(sorted(_label_order(part) for part in label))
    nameless = type(label).__repr__ is object.__repr__  # these keep the graph's own order
    return 5, "" if nameless else repr(label)


def _in_order(rows: Mapping[Hashable, Mapping[Hashable, Any]]) -> list[Hashable]:
    """The labels in the order of their nodes' numbers. `rows` has each node's neighbours."""
    keys = {label: (len(row), _label_order(label)) for label, row in rows.items()}
    if len(set(keys.values())) == len(keys):
        return sorted(rows, key=keys.__getitem__)
    # Each NaN object is a node of its own, and only their neighbours tell such nodes apart.
    around = {nan: sorted(keys[other] for other in rows[nan]) for nan in filter(_holds_nan, rows)}
    return sorted(rows, key=lambda label: (keys[label], around.get(label, [])))


def compact(graph: nx.Graph) -> tuple[Network, list[Hashable]]:
    """The graph as arrays, and the label of each of their nodes."""
    checks.simple_graph(graph)
    rows = dict(graph.adjacency())
    labels = _in_order(rows)
    number = {label: index for index, label in enumerate(labels)}
    tails = np.repeat(np.arange(len(labels)), [len(rows[label]) for label in labels])
    neighbours = chain.from_iterable(rows[label] for label in labels)
    heads = np.fromiter(map(number.__getitem__, neighbours), np.int64, len(tails))
    return from_arcs(len(labels), tails, heads), labels


def compact_edges(u: np.ndarray, v: np.ndarray) -> Network:
    """`compact` of the simple graph with these edges and the nodes 0, 1, 2..., without networkx."""
    tails, heads = np.concatenate([u, v]), np.concatenate([v, u])
    by_degree = np.argsort(np.bincount(tails), kind="stable")
    number = np.argsort(by_degree)  # each node's place in that order
    return from_arcs(len(number), number[tails], number[heads])


def compact_connected(graph: nx.Graph) -> tuple[Network, list[Hashable]]:
    """As `compact`, for the uses that need a path between every two nodes."""
    network, labels = compact(graph)
    if distances_from(network, 0).min() < 0:
        raise ValueError(
            f"graph has {nx.number_connected_components(graph)} components, so it has no average "
            "path length; keep the largest with "
            "graph.subgraph(max(networkx.connected_components(graph), key=len))."
        )
    return network, labels


def rewired(graph: nx.Graph, network: Network, labels: list[Hashable]) -> nx.Graph:
    """A new graph with the edges of `network`, and the attributes that `graph` has for them."""
    result = nx.Graph()
    result.graph.update(graph.graph)
    result.add_nodes_from(graph.nodes(data=True))
    rows, owners = dict(graph.adjacency()), network.owners()
    once = owners < network.neighbours  # each edge is there from both its ends
    pairs = zip(owners[once].tolist(), network.neighbours[once].tolist(), strict=True)
    result.add_edges_from(
        (labels[a], labels[b], rows[labels[a]].get(labels[b], {})) for a, b in pairs
    )
    return result
