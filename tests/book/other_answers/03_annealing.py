# %% annealing-cold (by counting)
def swaps_until(temperature):
    now, swaps = 10, 0
    while now > temperature:
        now, swaps = 0.9 * now, swaps + 200
    return swaps


# %% annealing-greedy (with the chapter's plain code)
def retouched(graph, target):
    rng = np.random.default_rng(5)
    while lib.average_path_length(graph) < target - 0.01:
        graph = max(graph, propose(graph, rng), key=lib.average_path_length)
    return graph
