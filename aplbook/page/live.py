"""The models that run in the reader's browser. Their JavaScript is in `web/`.

Each is one self-contained output: a still picture, and a script that replaces it with the model.
So it needs no server and no other file, and works in a notebook as it does in the book.
"""

import base64
import dataclasses
import zlib

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import lib
from aplbook import store
from aplbook.experiments import control, paper
from aplbook.page import prose, scripts, static_figures
from lib import checks
from lib.stored_networks import graphs_of, paper_tables

MAX_NODES = 300  # the browser computes the full APL for every swap tried
TOLERANCE = 0.01
COOL_START = lib.Schedule(temperature=0.02)  # any hotter, and a small network's APL only jitters

#: A chain of networks, as its tables `snapshots` and `edges`.
Chain = dict[str, pd.DataFrame]


def collapse(p: float = 0.7, *, anchor: str | None = None) -> None:
    """Show the majority rule running on the first stored chain of each of the paper's ensembles.

    Parameters
    ----------
    p : float
        The chain that is shown first, 0.25 or 0.7. The reader can switch to the other.
    anchor
        As for `aplbook.page.prose.show`.
    """
    _check_stored(p)
    chains = {value: [paper_tables(value, 0)] for value in paper.REPORTED}
    (chain,) = chains[p]
    shown = {"untouched": _graph(chain, 0), "annealed": _graph(chain, -1)}
    _publish(
        "collapse",
        _rule_markup("collapse"),
        _rule_data(p, chains),
        static_figures.two_runs(shown, ["untouched", "annealed"], paper.EPSILON),
        alt=f"The nodes of a network with p = {p}, before and after its paths are lengthened, and "
        "the density of active nodes over time on each.",
        caption=f"""**The collapse.** Each cell is one of {paper.N:,} nodes, placed near those that
        are close to it in the network. At each step a node does what most of its neighbourhood
        does, except with a probability ε, the noise, which starts at {paper.EPSILON}. The network
        began as a ring with a share *p* of its edges turned into random shortcuts. Rewiring has
        since changed its average path length (APL), and no node's degree or clustering.""",
        anchor=anchor,
    )


def twins(p: float = 0.7, *, anchor: str | None = None) -> None:
    """Show the majority rule on two stored chains from one start, side by side.

    One was annealed with the paper's swap, and the other with ``keep="neighbour_degrees"``. The
    slider offers their start, and the targets that both have reached.

    Parameters
    ----------
    p : float
        The pair that is shown first, 0.25 or 0.7. The reader can switch to the other.
    anchor
        As for `aplbook.page.prose.show`.
    """
    _check_stored(p)
    chains = {value: _twin_chains(value) for value in paper.REPORTED}
    left, right = chains[p]
    shown = {"the paper's swap": _graph(left, -1), "the stricter swap": _graph(right, -1)}
    _publish(
        "twins",
        _rule_markup("twins"),
        _rule_data(p, chains),
        static_figures.two_runs(shown, ["annealed", "stricter"], paper.EPSILON),
        alt=f"The nodes of two networks with p = {p} and the same APL, one annealed with each "
        "swap, and the density of active nodes over time on each.",
        caption=f"""**The twins.** One network of {paper.N:,} nodes, annealed twice to the same
        APL. The paper's swap keeps each node's degree and clustering. The stricter swap also keeps
        the degrees of its neighbours, and so the assortativity: the tendency of nodes to be joined
        to others of like degree. The noise ε starts at {paper.EPSILON}, and *p* is the share of
        the edges that began as random shortcuts. Both runs get the same random numbers.""",
        anchor=anchor,
    )


def annealer(graph: nx.Graph, target: float, *, anchor: str | None = None) -> None:
    """Show the annealer rewiring a small network, towards a target that the reader drags.

    It skips the hot phase of the paper's schedule, until the reader reheats it.

    Parameters
    ----------
    graph : networkx.Graph
        Connected, and best with 100 to 200 nodes. It is not changed.
    target : float
        The APL at which the slider starts, and to which the still picture's network is tuned.
    anchor
        As for `aplbook.page.prose.show`.
    """
    if len(graph) > MAX_NODES:
        raise ValueError(f"graph has {len(graph):,} nodes; give one with at most {MAX_NODES}")
    checks.number("target", target, 1)
    result = lib.tune(
        graph,
        target,
        method="exact",
        schedule=COOL_START,
        tolerance=TOLERANCE,
        progress=False,
        rng=1,
    )
    hottest = lib.Schedule().temperature
    data = {
        "nodes": len(graph),
        "ends": np.ravel(nx.convert_node_labels_to_integers(graph).edges).tolist(),
        "target": float(target),
        "tolerance": TOLERANCE,
        "schedule": dataclasses.asdict(COOL_START),
        "hottest": hottest,
    }
    _publish(
        "annealer",
        scripts.read("annealer.html"),
        data,
        static_figures.annealer(graph, result, target),
        alt="A small network before and after annealing, with its triangles filled in, beside the "
        "APL against the swaps tried.",
        caption=f"""**The annealer,** on a network of {len(graph)} nodes. The orange edges exchange
        their ends, and no grey triangle is ever made or broken. It cools at the paper's rate, but
        starts at a temperature of {COOL_START.temperature:g} instead of {hottest:g}. That skips the
        hot phase, in which the edges are shuffled and the APL gets nowhere.""",
        anchor=anchor,
    )


def _check_stored(p: float) -> None:
    if p not in paper.REPORTED:
        raise ValueError(f"p is {p!r}; chains are stored for p in {list(paper.REPORTED)}")


def _twin_chains(p: float) -> list[Chain]:
    """The paper's chain and the stricter one, each cut down to the targets that both have."""
    chains = [paper_tables(p, 0), store.load([control.strict_chain(p, 0)])]
    left, right = (chain["snapshots"].target for chain in chains)
    twins = []
    for chain in chains:
        snapshots, edges = chain["snapshots"], chain["edges"]
        shared = snapshots.target.isin(left) & snapshots.target.isin(right)
        kept = snapshots[shared | (snapshots.snapshot == 0)]
        twins.append({"snapshots": kept, "edges": edges[edges.snapshot.isin(kept.snapshot)]})
    return twins


def _graph(chain: Chain, position: int) -> nx.Graph:
    return graphs_of(chain | {"snapshots": chain["snapshots"].iloc[[position]]})[0]


def _rule_markup(model: str) -> str:
    stage = scripts.read(f"{model}.html")
    return scripts.read("rule_controls.html").replace("<!-- stage -->", stage)


def _rule_data(p: float, chains: dict[float, list[Chain]]) -> dict:
    """What `web/rule_controls.js` needs, given the chains that stand side by side for each p."""
    ensembles = []
    for value, sides in chains.items():
        order = np.argsort(sides[0]["snapshots"].apl.to_numpy()).tolist()
        packed = [
            {"apls": side["snapshots"].apl.tolist(), "packed": _pack(side["edges"])}
            for side in sides
        ]
        ensembles.append({"p": value, "order": order, "chains": packed})
    shape = {"nodes": paper.N, "rows": static_figures.ROWS}
    return shape | {"p": float(p), "epsilon": paper.EPSILON, "ensembles": ensembles}


def _pack(chain: pd.DataFrame) -> str:
    """A chain's table of edges, with the same degrees throughout, deflated for `web/chain.js`.

    First come the degrees. Then each network has a bit for each edge of the one before, set if the
    edge stays, and v - u for each of its new edges (u, v), in order. That is enough, because u is
    the first node that is still short of its degree. Numbers take two bytes, the high ones first.
    """

    def planes(numbers: np.ndarray) -> list[bytes]:
        return [plane.astype(np.uint8).tobytes() for plane in np.divmod(numbers, 256)]

    first = chain[chain.snapshot == 0]
    degrees = np.bincount(np.concatenate([first.u, first.v]))
    size, parts = len(degrees), planes(degrees)
    before = np.full(len(first), -1)  # edges are coded as u * size + v, and none comes before
    for edges in (chain.u * size + chain.v).to_numpy().reshape(-1, len(first)):
        stays = np.isin(before, edges)
        new = np.sort(edges[~np.isin(edges, before)])
        u, v = np.divmod(new, size)
        parts += [np.packbits(stays, bitorder="little").tobytes(), *planes(v - u)]
        before = np.concatenate([before[stays], new])
    # A block for each part, since each kind of byte wants a code of its own.
    deflate = zlib.compressobj(9, strategy=zlib.Z_FILTERED)
    blocks = [deflate.compress(part) + deflate.flush(zlib.Z_BLOCK) for part in parts]
    return base64.b64encode(b"".join([*blocks, deflate.flush()])).decode()


def _publish(
    model: str,
    markup: str,
    data: dict,
    still: Figure,
    *,
    alt: str,
    caption: str,
    anchor: str | None,
) -> None:
    picture = prose.image(still, alt, dpi=150, format="webp")
    plt.close(still)
    body = picture + scripts.embed(model, markup, data, style="panel.css")
    prose.publish(body, kind="apl-live", caption=caption, alt=alt, anchor=anchor)
