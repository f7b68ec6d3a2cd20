"""Names that the releases had in `networks`, and that are now in `lib`."""

from lib.stored_networks import graph_of, graphs_of

__all__ = ["graph_of", "graphs_of"]
