# %% majority-ties (the active state)
watersheds = {k: fixed_points({k: 1}, 0.1)[0][-1] for k in (4, 5, 6, 7)}

# %% majority-ties (the node itself counted twice)
watersheds = {k: fixed_points({k + 1: 1}, 0.1)[1][0] for k in (4, 5, 6, 7)}


# %% majority-ring (the share that die)
def share_surviving(graph, noise, steps):
    runs = lib.simulate(graph, epsilon=noise, initial_density=1, steps=steps, replicas=64, rng=seed)
    return np.isfinite(lib.measures.lifetimes(runs)).mean()


# %% majority-ring (the share that keep their majority)
def share_surviving(graph, noise, steps):
    runs = lib.simulate(graph, epsilon=noise, initial_density=1, steps=steps, replicas=64, rng=seed)
    return (runs[:, -1] > 0.5).mean()
