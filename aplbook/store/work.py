"""Decide which units must be computed, and see each through a pool into the cache."""

import copy
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait

from aplbook.store.cache import Cache, pack, unpack
from aplbook.store.progress import Progress, duration
from aplbook.store.provenance import fingerprint
from aplbook.store.stored import Stored
from aplbook.store.tables import Outcome
from aplbook.store.units import StoreError, Unit, digest
from aplbook.store.workers import Pool, Task

UNTIMED_SECONDS = 30  # an estimate waits for measured costs, unless those are this far off


class Work:
    """What it takes to have the outcomes of `units`.

    Attributes
    ----------
    missing : list of Unit
        What must be computed, `needs` included, in the order in which to start.
    """

    def __init__(
        self,
        units: Iterable[Unit],
        progress: Progress,
        *,
        stored: Stored | None = None,
        fresh: bool = False,
    ) -> None:
        self.cache = Cache(progress.say)
        self._progress, self._stored, self._fresh = progress, stored, fresh
        self._started: dict[Unit, float] = {}
        self._took: dict[Unit, float] = {}
        self._warm: set[Unit] = set()  # started once a worker had compiled and loaded its code
        absent: dict[Unit, bool] = {}
        for unit in units:
            for link in unit.chain():
                if link not in absent:
                    absent[link] = not (self.is_stored(link) or self._is_cached(link))
                if not absent[link]:
                    break
        for unit in absent:  # a damaged file should stop a run at its start, not at its end
            if stored is not None and unit in stored:
                stored.outcome(unit)
        self.missing = _longest_first([unit for unit in absent if absent[unit]])

    def is_stored(self, unit: Unit) -> bool:
        """Whether `unit` comes from the stored results."""
        return self._stored is not None and unit in self._stored

    def outcome(self, unit: Unit) -> Outcome:
        """The outcome of a unit that was never missing, or that `run` has yielded."""
        if self._stored is not None and unit in self._stored:
            return self._stored.outcome(unit)
        return unpack(self.cache.read(self._key(unit)))

    def run(self, pool: Pool, foresee: Callable[[float], None] | None = None) -> Iterator[Unit]:
        """Compute the missing units, and yield each once it is safely in the cache.

        `foresee` is told the seconds left: as declared at first, and then as measured.
        """
        self.cache.prepare()
        began, longest = time.monotonic(), max((unit.seconds for unit in self.missing), default=0)
        waiting, unfinished = list(self.missing), set(self.missing)
        running: dict[Future[bytes], Unit] = {}
        while unfinished:
            size = pool.size()
            is_timed = len(self._warm & self._took.keys()) >= max(size, 1)
            if foresee and (is_timed or not (self._started or self._took)):
                foresee(self.seconds_left(unfinished, size))
            if self._progress.is_due():
                waited = time.monotonic() - began + longest >= UNTIMED_SECONDS
                self._report(unfinished, size, is_timed or waited)
            ready = next((unit for unit in waiting if unit.needs not in unfinished), None)
            if ready is not None and len(running) < max(size, 1):
                waiting.remove(ready)
                if self._is_cached(ready):  # another run has got there first
                    unfinished.remove(ready)
                    yield ready
                else:
                    self._started[ready] = time.monotonic()
                    if self._took:
                        self._warm.add(ready)
                    running[pool.submit(self._task(ready))] = ready
                continue
            for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                unit = running.pop(future)
                self.cache.write(self._key(unit), _result(future, unit))
                self._took[unit] = time.monotonic() - self._started.pop(unit)
                unfinished.remove(unit)
                yield unit

    def _is_cached(self, unit: Unit) -> bool:
        return not self._fresh and self.cache.has(self._key(unit))

    def _key(self, unit: Unit) -> str:
        # What was built on stored tables has a key of its own, so that a run of
        # `reproduce` from scratch never picks it up.
        if self._stored is not None and unit in self._stored:
            pieces = self._stored.outcome(unit).pieces
            return digest([unit.identity, {name: piece.text for name, piece in pieces.items()}])
        code = fingerprint(unit.function.__module__)
        needs = self._key(unit.needs) if unit.needs else None
        parts = [unit.identity, unit.function.__module__, code, needs]
        return f"{unit.function.__name__}-{digest(parts)[:24]}"

    def _task(self, unit: Unit) -> Task:
        needs = None
        if unit.needs and self.is_stored(unit.needs):
            needs = pack(self.outcome(unit.needs))
        elif unit.needs:
            needs = self.cache.read(self._key(unit.needs))
        module, name = unit.function.__module__, unit.function.__name__
        parameters = copy.deepcopy(dict(unit.parameters))
        return Task(module, name, parameters, needs, fingerprint(module), self._key(unit))

    def seconds_left(self, units: Iterable[Unit], workers: int) -> float:
        """The time that `units` still need, correcting each function's cost by its runs so far."""
        # The extra second keeps a unit that was declared free from dividing by zero.
        took: dict[object, float] = defaultdict(lambda: 1.0)
        declared: dict[object, float] = defaultdict(lambda: 1.0)
        warmed = {unit.function for unit in self._warm if unit in self._took}
        for unit, seconds in self._took.items():
            if unit in self._warm or unit.function not in warmed:
                took[unit.function] += seconds
                declared[unit.function] += unit.seconds
        now, left = time.monotonic(), [0.0]
        for unit in units:
            cost = unit.seconds * took[unit.function] / declared[unit.function]
            left.append(max(cost - (now - self._started.get(unit, now)), 0.1 * cost))
        return max(sum(left) / workers, max(left))

    def _report(self, unfinished: set[Unit], workers: int, estimate: bool) -> None:
        done = f"{len(self.missing) - len(unfinished)} of {len(self.missing)} units done"
        if workers and not estimate:
            self._progress.status(f"{done}, measuring the time left")
        elif workers:
            left = duration(self.seconds_left(unfinished, workers))
            self._progress.status(f"{done}, about {left} left")
        else:
            self._progress.status(f"{done}, waiting for a worker to join the cluster")


def _longest_first(units: list[Unit]) -> list[Unit]:
    """Longest chains first; a unit follows its `needs` at once, so that groups finish early."""
    longest: dict[Unit, float] = defaultdict(float)
    for unit in units:
        chain = unit.chain()
        longest[chain[-1]] = max(longest[chain[-1]], sum(link.seconds for link in chain))
    return sorted(
        units, key=lambda unit: (-longest[unit.chain()[-1]], -len(unit.chain()), -unit.seconds)
    )


def _result(future: Future[bytes], unit: Unit) -> bytes:
    try:
        return future.result()
    except (BrokenExecutor, CancelledError) as error:
        raise StoreError(
            f"The workers were lost during {unit}; one may have run out of memory, or the "
            "scheduler stopped. Finished units are kept: run again to resume."
        ) from error
    except Exception as error:
        cause = error if isinstance(error, ValueError) else repr(error)
        raise StoreError(f"{unit} failed: {cause}") from error
