# %% swap-cycle
forbidden = [3, 2, 10, 11]

# %% swap-careless (another network and other swaps)
original = lib.watts_strogatz(300, 6, 0.1, rng=7)
careless = nx.Graph(original)
nx.connected_double_edge_swap(careless, 500, seed=8)
