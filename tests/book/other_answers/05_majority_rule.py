# %% majority-ties (arrays of one number, to two decimals)
watersheds = {k: fixed_points({k: 1}, 0.1)[1].round(2) for k in range(4, 8)}


# %% majority-ring (from the last density, with another seed)
def share_surviving(graph, noise, steps):
    runs = lib.simulate(graph, epsilon=noise, initial_density=1, steps=steps, replicas=64, rng=9)
    return sum(run[-1] > 0 for run in runs) / 64
