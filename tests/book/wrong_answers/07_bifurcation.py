# %% critical-half
surviving = first.died.groupby(first.target).mean()


# %% critical-epidemic
def epidemic_step(ill, contacts, rng):
    return rng.random(len(ill)) < np.where(ill, 0.8, 0.06 * contacts)
