# %% path-one-shortcut (add the edge, and take it away again)
def fall(graph, a, b):
    before = nx.average_shortest_path_length(graph)
    graph.add_edge(a, b)
    after = nx.average_shortest_path_length(graph)
    graph.remove_edge(a, b)
    return round((before - after) / before, 3)


# %% path-clustering-law (with the triangles that chance makes)
def predicted(p):
    return (1 - p) ** 3 + 0.005 * p
