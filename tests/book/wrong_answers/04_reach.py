# %% reach-floor (every edge leads further out)
def floor(n, m):
    return np.mean([d for d in range(1, 6) for _ in range(m**d)][: n - 1])


# %% reach-line (only the shortest edge)
line = ring.copy()
line.remove_edge(0, 999)


# %% reach-size (as a share of the start)
def share_reached(size):
    start = lib.watts_strogatz(size, 6, 0.5, rng=seed)
    result = lib.tune(start, "max", schedule=lib.Schedule(every=20), max_steps=6000, rng=seed)
    return result.apl / lib.average_path_length(start)


# %% reach-size (the default schedule)
def share_reached(size):
    result = lib.tune(lib.watts_strogatz(size, 6, 0.5, rng=seed), "max", max_steps=6000, rng=seed)
    return result.apl / lib.average_path_length(lib.watts_strogatz(size, 6, 0))
