"""`lib` inside someone else's program."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from lib import paths

STATE = """
import logging, multiprocessing, os, random, signal, sys, warnings
import joblib, networkx, numba, numpy, pandas, scipy.sparse

def state():
    return {
        "start method": multiprocessing.get_start_method(allow_none=True),
        "environment": dict(os.environ),
        "random": (random.getstate(), numpy.random.get_state()[1].tolist()),
        "numpy's errors": numpy.geterr(),
        "numba's cache": numba.config.CACHE_DIR,
        "warnings": list(warnings.filters),
        "logging": (logging.root.level, list(logging.root.handlers)),
        "Ctrl-C": signal.getsignal(signal.SIGINT),
        "paths": (os.getcwd(), list(sys.path)),
    }

before = state()
import lib, store_toys
from aplbook.store import Unit, load

graph = lib.watts_strogatz(200, 6, 0.3, rng=1)
lib.tune(graph, "max", method="exact", max_steps=20, rng=1, progress=True)
lib.simulate(graph, steps=5, rng=1)
load([Unit(store_toys.threads, {}, seconds=60)])  # long enough for worker processes
print([name for name, value in state().items() if value != before[name]])
multiprocessing.set_start_method("spawn")

from lib.kernels.threads import thread_count
print(thread_count())
numba.set_num_threads(2)
print(thread_count())
"""

COMPILE = """
import numpy
from lib.kernels.random_words import scramble
scramble(numpy.uint64(1))
"""


def run(program, **variables):
    """What `program` prints. A variable that is None is left out."""
    path = os.pathsep.join(
        map(str, [paths.PACKAGE.parent, Path(__file__).parents[1] / "aplbook" / "store"])
    )
    environment = os.environ | {"PYTHONPATH": path} | variables
    done = subprocess.run(
        [sys.executable, "-c", program],
        env={name: str(value) for name, value in environment.items() if value is not None},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_no_global_state_changes_and_numbas_settings_count(tmp_path):
    assert run(STATE, APLBOOK_CACHE=tmp_path, NUMBA_NUM_THREADS=3) == ["[]", "3", "2"]


@pytest.mark.parametrize("variable", ["APLBOOK_CACHE", "NUMBA_CACHE_DIR"])
def test_kernels_are_kept_where_the_variable_says(tmp_path, variable):
    run(COMPILE, **{"NUMBA_CACHE_DIR": None, variable: tmp_path})
    assert list(tmp_path.glob("kernels/*/*/random_words.scramble*.nbc"))
