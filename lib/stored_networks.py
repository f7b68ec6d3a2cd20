"""The annealed networks behind Figures 9 and 10, read from the files that come with the book.

book/stored_results.md describes those files.
"""

import hashlib
import io
import json
import lzma
from numbers import Integral, Real
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from lib import paths

REWIRING, REALISATIONS = (0.25, 0.7), 50
WORD = np.dtype("<i8")


class StoreError(ValueError):
    """A result could not be read, computed or kept. The message gives the cause and the cure."""


def paper_networks(p: float, realisation: int = 0) -> list[nx.Graph]:
    """One of the stored chains behind Figures 9 and 10. Nothing is annealed.

    We made these networks by the paper's method; they are not its authors' own.

    Parameters
    ----------
    p
        The rewiring probability of the Watts-Strogatz start: 0.25 or 0.7.
    realisation
        Which of the 50 independent chains for that `p`: 0 to 49.

    Returns
    -------
    list of networkx.Graph
        The untouched network, then each snapshot in order of rising APL. All have the nodes 0 to
        9,999, with the same degrees and clustering. ``graph.graph["apl"]`` is the exact APL. At
        p = 0.25 the first snapshots are shorter than the untouched network.

    Raises
    ------
    ValueError
        If there is no such chain, or its file is damaged.
    """
    return graphs_of(paper_tables(p, realisation))


def paper_tables(p: float, realisation: int) -> dict[str, pd.DataFrame]:
    """The same chain as the tables `snapshots` and `edges`, with no networkx graphs to build."""
    is_whole = isinstance(realisation, Integral) and not isinstance(realisation, bool)
    is_known = isinstance(p, Real) and p in REWIRING
    if not (is_known and is_whole and 0 <= realisation < REALISATIONS):
        raise ValueError(
            f"There is no stored chain with p = {p!r} and realisation = {realisation!r}. The "
            f"stored chains have p = {' or '.join(map(str, REWIRING))}, and realisation = 0 "
            f"to {REALISATIONS - 1}. Make others with lib.watts_strogatz and lib.tune."
        )
    record = _record()
    text = io.BytesIO(_checked("chains_snapshots.csv", record))
    # Python's float is exact to the last bit, which pandas's is not in every release.
    snapshots = pd.read_csv(text, converters={"target": float, "apl": float})
    snapshots = snapshots[(snapshots.p == p) & (snapshots.realisation == realisation)]

    # The file of edges holds one compressed stream for each chain, in the order of the record.
    streams = io.BytesIO(_checked("chains_edges.xz", record))
    for chain in record["units"]:
        stream = streams.read(chain["bytes"])
        if (chain["parameters"]["p"], chain["parameters"]["realisation"]) == (p, realisation):
            return {"snapshots": snapshots.reset_index(drop=True), "edges": decode(stream)}
    raise _damaged("chains_edges.xz", "lacks this chain")


def graph_of(edges: pd.DataFrame) -> nx.Graph:
    """The network in a table with the columns `u` and `v`, with its nodes in order."""
    graph = nx.empty_graph(int(edges[["u", "v"]].to_numpy().max()) + 1)
    graph.add_edges_from(zip(edges.u.tolist(), edges.v.tolist(), strict=True))
    return graph


def graphs_of(tables: dict[str, pd.DataFrame]) -> list[nx.Graph]:
    """Every snapshot of a chain, with its exact APL as ``graph.graph["apl"]``."""
    edges, graphs = tables["edges"], []
    for row in tables["snapshots"].to_dict("records"):
        graph = graph_of(edges[edges.snapshot == row["snapshot"]])
        graph.graph["apl"] = row["apl"]
        graphs.append(graph)
    return graphs


def decode(stream: bytes) -> pd.DataFrame:
    """The edges of one chain, whose snapshots are each coded by how they differ from the last."""
    content = np.frombuffer(lzma.decompress(stream), np.uint8)
    size, snapshots = content[:16].view(WORD)
    counts, content = np.split(content[16:], [8 * snapshots])
    planes, bitmap = np.split(content, [8 * counts.view(WORD).sum()])
    gaps = planes.reshape(8, -1).T.copy().view(WORD).ravel()
    keys, gone, chain = np.empty(0, WORD), np.unpackbits(bitmap).view(bool), []
    for new in np.split(gaps, counts.view(WORD).cumsum()[:-1]):
        kept, gone = keys[~gone[: len(keys)]], gone[len(keys) :]
        keys = np.sort(np.concatenate([kept, new.cumsum()]), kind="stable")
        chain.append(keys)
    u, v = np.divmod(np.concatenate(chain), size)
    snapshot = np.repeat(np.arange(snapshots), [len(keys) for keys in chain])
    return pd.DataFrame({"u": u, "v": v, "snapshot": snapshot})


def _record() -> dict[str, Any]:
    """The list of the stored chains and of their files' checksums. It has a checksum of its own."""
    file = "chains_edges.json"
    content = _read(file)
    try:
        record = json.loads(content)
        checksum = record.pop("record_checksum", None)
        is_later = record["format_version"] > 1 or record["chain_version"] > 1
    except (ValueError, KeyError, TypeError, AttributeError):
        raise _damaged(file, "is truncated or altered") from None
    if is_later:
        raise StoreError(f"{paths.data_dir() / file} is from a later release. Upgrade apl-book.")
    text = json.dumps(record, sort_keys=True, separators=(",", ":"))
    if hashlib.sha256(text.encode()).hexdigest() != checksum:
        raise _damaged(file, "is truncated or altered")
    return record


def _checked(file: str, record: dict[str, Any]) -> bytes:
    """The content of a file, if it has the checksum that the record gives."""
    content = _read(file)
    table, ending = file.split(".")
    if ending == "csv":  # git may have converted the line ends
        content = content.replace(b"\r\n", b"\n")
    if hashlib.sha256(content).hexdigest() != record["checksums"][table]:
        raise _damaged(file, "is truncated or altered")
    return content


def _read(file: str) -> bytes:
    # If a writer was killed part of the way, the rest of its files still wait in `.pending`.
    pending = paths.data_dir() / ".pending" / file
    try:
        return (pending if pending.exists() else paths.data_dir() / file).read_bytes()
    except OSError as error:
        raise _damaged(file, f"cannot be read ({error.strerror})") from None


def _damaged(file: str, fault: str) -> StoreError:
    return StoreError(
        f"The stored file {paths.data_dir() / file} {fault}. Restore it with `git restore` or by "
        "installing the package again, or recompute it with `aplbook reproduce --only chains`."
    )
