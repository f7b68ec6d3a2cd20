# %% swap-cycle (the legal pairing)
forbidden = (0, 1, 6, 7)

# %% swap-cycle (illegal for another reason)
forbidden = (0, 1, 2, 3)

# %% swap-careless (the count of swaps)
careless = nx.connected_double_edge_swap(original.copy(), 500, seed=seed)

# %% swap-careless (no copy)
careless = original
nx.connected_double_edge_swap(careless, 500, seed=seed)
