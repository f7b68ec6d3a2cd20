"""Share kernel calls among the cores.

Plain Python threads do it, not numba's `prange`: they are safe under `fork` and inside other
threads, they do not spin when cores are busy, and the waiting thread still hears Ctrl-C.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

import numba

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

WORTH_SHARING = 100_000  # edge visits; below this, waking a thread costs more than it saves
LONGEST_JOB = 50_000_000  # edge visits: a fraction of a second, so that Ctrl-C is heard
ON_ONE_THREAD = ContextVar("ON_ONE_THREAD", default=False)  # for a task on a shared worker


def thread_count() -> int:
    """Set by `NUMBA_NUM_THREADS` or `numba.set_num_threads`; all cores by default."""
    if ON_ONE_THREAD.get():
        return 1
    try:
        numba.threading_layer()
    except ValueError:
        # Nobody has called `set_num_threads`. `get_num_threads` would start numba's own threads,
        # and fix multiprocessing's start method for the whole program.
        return int(numba.config.NUMBA_NUM_THREADS)
    return int(numba.get_num_threads())


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:  # a forked process needs its own
    return ThreadPoolExecutor(threads)


def run_all(function: Callable[[Job], Outcome], jobs: Sequence[Job], work: float) -> list[Outcome]:
    """`function` of each job, in order. `work` is the edges that one level of each job visits."""
    if len(jobs) < 2 or work * len(jobs) < WORTH_SHARING or thread_count() == 1:
        return [function(job) for job in jobs]
    return list(_pool(thread_count(), os.getpid()).map(function, jobs))
