"""Toy units, and `aplbook reproduce` over them when run as a script.

Each call is logged in the folder TOY_FOLDER, and waits there while a file hold-NAME-SEED exists.
"""

import os
import signal
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

from aplbook.store import Unit


def _enter(name, seed):
    folder = Path(os.environ["TOY_FOLDER"])
    with open(folder / "calls", "a") as log:
        log.write(f"{name}-{seed} {os.getpid()}\n")
    deadline = time.monotonic() + 120
    while (folder / f"hold-{name}-{seed}").exists() and time.monotonic() < deadline:
        time.sleep(0.02)


def grow(seed, n=20):
    _enter("grow", seed)
    ends = np.random.default_rng(seed).integers(n, size=(n, 2), dtype=np.int32)
    return {"edges": pd.DataFrame(ends, columns=["u", "v"])}


def play(tables, seed, epsilon):
    _enter("play", seed)
    density = np.random.default_rng(seed).random(3) * tables["edges"]["u"].mean()
    runs = {"seed": seed, "epsilon": epsilon, "density": density, "alive": density > 4}
    summary = {"label": [f'run "{seed}", é'], "mean": [density.mean() if seed else np.nan]}
    return {"runs": pd.DataFrame(runs), "summary": pd.DataFrame(summary)}


def literal(**tables):
    return {name: pd.DataFrame(columns) for name, columns in tables.items()}


def threads():
    names = ["NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS"]
    return {"threads": pd.DataFrame({"limit": [os.environ.get(name, "") for name in names]})}


def fail(seed):
    raise ValueError("epsilon is too large")


def crash():
    os._exit(1)


def plays(seeds=range(4), epsilon=0.1):
    return [
        Unit(play, {"seed": seed, "epsilon": epsilon}, Unit(grow, {"seed": seed}, None, 0.2), 0.1)
        for seed in seeds
    ]


def groups():
    return {"dynamics": plays(), "small": [Unit(literal, {"tiny": {"x": [1, 2]}})]}


if __name__ == "__main__":
    # As at a terminal: a test run that is a shell's background job hands down an ignored Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    import store_toys

    from aplbook.cli.reproduce import reproduce

    sys.modules["aplbook.experiments.catalogue"] = SimpleNamespace(GROUPS=store_toys.groups())
    reproduce()
