"""The two models that run in the reader's browser. Their JavaScript is in `web/`.

Each is one self-contained output: a still picture, and a script that replaces it with the model.
So it needs no server and no other file, and works in a notebook as it does in the book.
"""

import base64
import dataclasses
import json
import re
import zlib
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import lib
from aplbook.experiments import paper
from aplbook.page import prose, static_figures, style
from lib import checks
from lib.stored_networks import graphs_of, paper_tables

WEB = Path(__file__).with_name("web")
IMPORT = re.compile(r'^import [^;]* from "([^"]+)";\n', re.MULTILINE)
MAX_NODES = 300  # the browser computes the full APL at each of the annealer's steps
TOLERANCE = 0.01


def collapse(p: float = 0.7, *, anchor: str | None = None) -> None:
    """Show the majority rule running on the first stored chain of each of the paper's ensembles.

    Parameters
    ----------
    p : float
        The chain that is shown first, 0.25 or 0.7. The reader can switch to the other.
    anchor
        As for `aplbook.page.prose.show`.
    """
    if p not in paper.REPORTED:
        raise ValueError(f"p is {p!r}; chains are stored for p in {list(paper.REPORTED)}")
    style.use()  # a page may open with this call
    chains = []
    for value in paper.REPORTED:
        tables = paper_tables(value, 0)
        apls, edges = tables["snapshots"].apl.tolist(), tables["edges"]
        chains.append({"p": value, "apls": apls, "packed": _pack(edges)})
        if value == p:
            ends = graphs_of(tables | {"snapshots": tables["snapshots"].iloc[[0, -1]]})
            still = static_figures.collapse(ends[0], ends[1], paper.EPSILON)
    data = {"nodes": paper.N, "rows": static_figures.ROWS, "p": p, "epsilon": paper.EPSILON}
    _publish(
        "collapse",
        data | {"chains": chains},
        still,
        alt=f"The nodes of a network with p = {p}, before and after its paths are lengthened, and "
        "the density of active nodes over time on each.",
        caption=f"""**The collapse.** Each cell is one of {paper.N:,} nodes, placed near those that
        are close to it in the network, and coloured by its last few states. At each step a node
        does what most of its neighbourhood does, except with a probability ε, the noise. Rewiring
        has changed the average path length, and no node's degree or clustering. Whatever a page's
        parameters, these are the book's stored networks, and ε starts at {paper.EPSILON}.""",
        anchor=anchor,
    )


def annealer(graph: nx.Graph, target: float, *, anchor: str | None = None) -> None:
    """Show the paper's chain rewiring a small network, towards a target that the reader drags.

    Parameters
    ----------
    graph : networkx.Graph
        Connected, and best with 100 to 200 nodes. It is not changed.
    target : float
        The APL at which the slider starts, and to which the still picture's run is tuned.
    anchor
        As for `aplbook.page.prose.show`.
    """
    if len(graph) > MAX_NODES:
        raise ValueError(f"graph has {len(graph):,} nodes; give one with at most {MAX_NODES}")
    checks.number("target", target, 1)
    result = lib.tune(graph, target, method="exact", tolerance=TOLERANCE, progress=False, rng=1)
    ends = np.ravel(nx.convert_node_labels_to_integers(graph).edges).tolist()
    data = {"nodes": len(graph), "ends": ends, "target": float(target), "tolerance": TOLERANCE}
    _publish(
        "annealer",
        data | {"schedule": dataclasses.asdict(lib.Schedule())},
        static_figures.annealer(graph, result, target),
        alt="A small network before and after annealing, with its triangles filled in, beside the "
        "APL over the steps of the run.",
        caption=f"""**The annealer.** The paper's chain, with the paper's schedule, on a network of
        {len(graph)} nodes. The blue edges exchange their ends. The orange triangles are carried
        about as the drawing unfolds, but none is ever made or broken.""",
        anchor=anchor,
    )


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
    size, parts, before = len(degrees), planes(degrees), np.full(len(first), -1)
    for edges in (chain.u * size + chain.v).to_numpy().reshape(-1, len(first)):
        stays, new = np.isin(before, edges), np.sort(edges[~np.isin(edges, before)])
        parts += [
            np.packbits(stays, bitorder="little").tobytes(),
            *planes(new % size - new // size),
        ]
        before = np.concatenate([before[stays], new])
    # A block for each part, since each kind of byte wants a code of its own.
    deflate = zlib.compressobj(9, strategy=zlib.Z_FILTERED)
    blocks = [deflate.compress(part) + deflate.flush(zlib.Z_BLOCK) for part in parts]
    return base64.b64encode(b"".join([*blocks, deflate.flush()])).decode()


def _script(*modules: str) -> str:
    """Modules of `web/` and all that they import, as one script: a file:// page cannot import."""
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        if name == "d3-force":
            files = [f"d3-{part}.min.js" for part in ("dispatch", "quadtree", "timer", "force")]
            licence, *code = (_read(f"d3/{file}") for file in ["LICENSE", *files])
            wrapped = (
                "((exports, module, require) => {\n" + "\n".join(code) + "})(d3, {}, () => d3);"
            )
            sources[name] = f"/* {licence}*/\nconst d3 = {{}};\n{wrapped}"
        elif name not in sources:
            text = _read(name)
            for imported in IMPORT.findall(text):
                add(imported)
            sources[name] = re.sub(r"^export ", "", IMPORT.sub("", text), flags=re.MULTILINE)

    for module in modules:
        add(f"./{module}.js")
    return "\n".join(['"use strict";', *sources.values()])


def _read(name: str) -> str:
    return (WEB / name).read_text(encoding="utf-8")


def _publish(
    model: str, data: dict, still: Figure, *, alt: str, caption: str, anchor: str | None
) -> None:
    picture = prose.image(still, alt, dpi=130, format="webp")
    plt.close(still)
    arguments = json.dumps([_read(f"{model}.html"), data]).replace("<", r"\u003c")
    start = f"mount(document.currentScript.parentElement, ...{arguments});"
    script = f"<script>(() => {{\n{_script(model)}\n{start}\n}})();</script>"
    body = f"{picture}<style>{_read('panel.css')}</style>{script}"
    prose.publish(body, kind="apl-live", caption=caption, alt=alt, anchor=anchor)
