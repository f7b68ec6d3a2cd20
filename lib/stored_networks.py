"""The annealed networks behind Figures 9 and 10, as they are stored in book/data."""

from numbers import Integral, Real

import networkx as nx

from lib import paths
from lib.experiments import paper
from lib.experiments.bifurcation import Sweep
from lib.experiments.networks import graphs_of
from lib.store.stored import Stored
from lib.store.units import StoreError, Tables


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


def paper_tables(p: float, realisation: int) -> Tables:
    """The same chain as the tables `snapshots` and `edges`, with no networkx graphs to build."""
    is_whole = isinstance(realisation, Integral) and not isinstance(realisation, bool)
    is_known = isinstance(p, Real) and p in paper.REPORTED
    if not (is_known and is_whole and 0 <= realisation < paper.NETWORKS):
        raise ValueError(
            f"There is no stored chain with p = {p!r} and realisation = {realisation!r}. The "
            f"stored chains have p = {' or '.join(map(str, paper.REPORTED))}, and realisation = 0 "
            f"to {paper.NETWORKS - 1}. Make others with lib.watts_strogatz and lib.tune."
        )
    unit, stored = Sweep(p).chains()[realisation], Stored(paths.data_dir(), only=["chains_edges"])
    if unit not in stored:
        raise StoreError(
            f"This chain is missing from {stored.folder}. Install the package again, or run "
            "`aplbook reproduce --only chains`."
        )
    return stored.outcome(unit).tables()
