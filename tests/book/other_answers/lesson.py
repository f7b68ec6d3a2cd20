# %% lesson-free
def is_free(graph, a, b):
    return len(list(nx.common_neighbors(graph, a, b))) == 0


# %% lesson-critical (other seeds, and a rounded answer)
for graph in chain:
    runs = lib.simulate(graph, epsilon=0.08, steps=horizon, replicas=32, rng=7)
    if np.mean(runs[:, -1] > 0) < 0.5:
        break
critical_apl = round(graph.graph["apl"], 2)

# %% lesson-share (other seeds, and a rounded answer)
start, paper, stricter = (lib.critical_noise(g, steps=horizon, rng=7) for g in networks.values())
share_left = round((start - stricter) / (start - paper), 2)
