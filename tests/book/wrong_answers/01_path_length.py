# %% path-one-shortcut (what is left, not what is lost)
def fall(graph, a, b):
    joined = nx.Graph([*graph.edges, (a, b)])
    return lib.average_path_length(joined) / lib.average_path_length(graph)


# %% path-one-shortcut (no copy)
def fall(graph, a, b):
    before = lib.average_path_length(graph)
    graph.add_edge(a, b)
    return 1 - lib.average_path_length(graph) / before


# %% path-clustering-law (only the node's own two edges)
def predicted(p):
    return (1 - p) ** 2


# %% path-clustering-law (right only for a small p)
def predicted(p):
    return 1 - 3 * p
