# %% collapse-all-on
lifetimes = lib.measures.lifetimes(
    lib.simulate(graph, epsilon=epsilon, initial_density=0.1, replicas=64, rng=1)
)

# %% collapse-noise
safe_noise = 0.0
