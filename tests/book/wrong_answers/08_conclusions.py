# %% conclusions-neighbours
def neighbour_degrees(graph, node):
    return sorted({graph.degree[other] for other in graph[node]})


# %% conclusions-share
steered_fall = steered.critical_noise.max() - steered.critical_noise.min()
