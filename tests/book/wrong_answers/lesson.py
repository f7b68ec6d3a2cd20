# %% lesson-free
def is_free(graph, a, b):
    return bool(set(graph[a]) & set(graph[b]))


# %% lesson-rule (the node is left out of its own group)
def chance(active, degree, epsilon):
    if active == 0:
        return 0
    return 1 - epsilon if active > degree / 2 else epsilon


# %% lesson-rule (noise can switch on a node whose whole group is off)
def chance(active, degree, epsilon):
    return 1 - epsilon if active > (degree + 1) / 2 else epsilon


# %% lesson-critical (read from the figure, which has another noise)
critical_apl = min(apl for apl, share in zip(apls, shares, strict=True) if share < 0.5)

# %% lesson-critical (the last network on which runs die, not the first)
critical_apl = apls[-1]

# %% lesson-share (the share that is lost)
paper_noise = lib.critical_noise(paper_twin, steps=horizon, rng=seed)
stricter_noise = lib.critical_noise(stricter_twin, steps=horizon, rng=seed)
share_left = (stricter_noise - paper_noise) / (noise_before - paper_noise)

# %% lesson-share (the stricter twin survives, so nothing is left)
share_left = 0
