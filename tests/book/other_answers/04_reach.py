# %% reach-floor (wave by wave)
def floor(n, m):
    left, wave, total = n - 1, m, 0
    while left > 0:
        total += left  # all that are left lie one edge further out
        left, wave = left - wave, wave * (m - 1)
    return total / (n - 1)


# %% reach-line (cut elsewhere)
line = ring.copy()
line.remove_edges_from((a, b) for a in range(497, 500) for b in range(500, 503))


# %% reach-size (another seed, the exact method and the law for the ring)
def share_reached(size):
    start = lib.watts_strogatz(size, 6, 0.5, rng=9)
    effort = {"schedule": lib.Schedule(every=20), "max_steps": 6000}
    return lib.tune(start, "max", method="exact", rng=9, **effort).apl / (size / 12)
