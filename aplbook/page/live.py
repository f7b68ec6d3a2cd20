"""The models that run in the reader's browser. Their JavaScript and captions are in `web/`.

Each is one self-contained output: a still picture, and a script that replaces it with the model.
So it needs no server and no other file, and works in a notebook as it does in the book.
"""

import base64
import dataclasses
import tomllib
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
    still = static_figures.two_runs(shown, ["untouched", "annealed"], paper.EPSILON)
    _publish("collapse", _rule_markup("collapse"), _rule_data(p, chains), still, anchor)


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
    still = static_figures.two_runs(shown, ["annealed", "stricter"], paper.EPSILON)
    _publish("twins", _rule_markup("twins"), _rule_data(p, chains), still, anchor)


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
    data = {
        "nodes": len(graph),
        "ends": np.ravel(nx.convert_node_labels_to_integers(graph).edges).tolist(),
        "target": float(target),
        "tolerance": TOLERANCE,
        "schedule": dataclasses.asdict(COOL_START),
        "hottest": lib.Schedule().temperature,
    }
    still = static_figures.annealer(graph, result, target)
    _publish("annealer", scripts.read("annealer.html"), data, still, anchor)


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


def _publish(model: str, markup: str, data: dict, still: Figure, anchor: str | None) -> None:
    texts = tomllib.loads(scripts.read("captions.toml"))[model]
    alt, caption = texts["alt"].format(**data), texts["caption"].format(**data)
    picture = prose.image(still, alt, dpi=150, format="webp")
    plt.close(still)
    body = picture + scripts.embed(model, markup, data, style="panel.css")
    prose.publish(body, kind="apl-live", caption=caption, alt=alt, anchor=anchor)
