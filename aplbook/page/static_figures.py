"""The pictures that stand in for the live models on paper, and where scripts do not run."""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from scipy import sparse
from scipy.sparse.linalg import eigsh

import lib
from aplbook.page.style import COLOURS

ROWS = 80
ACTIVITY = LinearSegmentedColormap.from_list("activity", ["#101E3E", "#FFBE3C"])


def grid(graph: nx.Graph) -> np.ndarray:
    """The node in each cell: columns follow the walk's second eigenvector, and rows its third."""
    adjacency = nx.to_scipy_sparse_array(graph, dtype=float)
    degrees = adjacency.sum(axis=1)
    scale = sparse.diags_array(degrees**-0.5)
    start = np.random.default_rng(0).random(len(graph))
    _, vectors = eigsh(scale @ adjacency @ scale, 3, which="LA", v0=start, tol=1e-4)
    down, across, _ = (scale @ vectors).T
    nodes = across.argsort()
    if np.cov(np.arange(len(nodes)), degrees[nodes])[0, 1] < 0:  # lower degrees go on the left
        nodes = nodes[::-1]
    columns = nodes.reshape(-1, ROWS)
    return np.take_along_axis(columns, down[columns].argsort(axis=1), axis=1).T


def collapse(untouched: nx.Graph, tuned: nx.Graph, epsilon: float) -> Figure:
    """One run on each network, and their nodes when the tuned one's run is half gone."""
    graphs = {"untouched": untouched, "lengthened": tuned}
    states = {
        name: lib.simulate_states(graph, epsilon=epsilon, steps=1000, rng=1)[0]
        for name, graph in graphs.items()
    }
    moment = max(5, int(np.abs(states["lengthened"].mean(axis=1) - 0.5).argmin()))
    figure, axes = plt.subplot_mosaic(
        [list(graphs), ["density"] * 2], figsize=(7, 4.2), height_ratios=[3, 2]
    )
    for (name, graph), colour in zip(graphs.items(), ("orange", "blue"), strict=True):
        activity = states[name][moment - 4 : moment + 1].mean(axis=0)
        picture = axes[name].imshow(activity[grid(graph)], cmap=ACTIVITY, vmin=0, vmax=1)
        axes[name].set_title(f"{name}: APL {graph.graph['apl']:.2f}, step {moment}")
        axes[name].set_axis_off()
        axes["density"].plot(states[name].mean(axis=1), color=COLOURS[colour], label=name)
    key = figure.colorbar(picture, ax=axes["lengthened"], shrink=0.7)
    key.set_ticks([0, 1], labels=["off", "active"])
    axes["density"].axvline(moment, color=COLOURS["grey"], linestyle=":")
    axes["density"].set(xlabel="step", ylabel="density of\nactive nodes", ylim=(-0.02, 1))
    axes["density"].legend(loc="center right")
    return figure


def annealer(start: nx.Graph, result: lib.TuneResult, target: float) -> Figure:
    """A network before and after a run, beside the run's APL."""
    figure, axes = plt.subplots(1, 3, figsize=(8, 3), width_ratios=[4, 4, 3])
    for ax, graph, when in zip(axes, (start, result.graph), ("before", "after"), strict=False):
        places = nx.kamada_kawai_layout(graph, weight=None)
        free = lib.measures.free_edges(graph)
        nx.draw(
            graph, places, ax, edgelist=free, edge_color=COLOURS["blue"], width=0.7, node_size=0
        )
        for triangle in nx.simple_cycles(graph, length_bound=3):
            ax.fill(*np.transpose([places[node] for node in triangle]), color=COLOURS["orange"])
        ax.plot(*np.transpose(list(places.values())), ".", color="black", markersize=3)
        ax.set_title(f"{when}: APL {lib.average_path_length(graph):.2f}", loc="center")
    axes[2].plot(result.trace.step, result.trace.apl, color=COLOURS["blue"])
    axes[2].axhline(target, color=COLOURS["grey"], linestyle=":", label="target")
    axes[2].set(xlabel="step", ylabel="APL")
    axes[2].legend(loc="center left")
    return figure
