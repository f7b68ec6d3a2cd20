# %% annealing-cold (the coolings, not the swaps)
def swaps_until(temperature):
    return math.log(temperature / 10) / math.log(0.9)


# %% annealing-cold (from a temperature of 1)
def swaps_until(temperature):
    return 200 * math.log(temperature) / math.log(0.9)


# %% annealing-greedy (the default schedule)
def retouched(graph, target):
    return lib.tune(graph, target, method="exact", rng=seed).graph


# %% annealing-greedy (the whole result)
def retouched(graph, target):
    return lib.tune(graph, target, schedule=lib.Schedule(0), rng=seed)
