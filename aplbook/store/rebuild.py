"""Recompute a folder of stored results from groups of units, or check one against them."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from aplbook.store import workers
from aplbook.store.progress import Progress, duration
from aplbook.store.records import render
from aplbook.store.stored import Stored, lock, sound_records, write_group
from aplbook.store.units import StoreError, Unit
from aplbook.store.work import Work
from lib import paths

Groups = Mapping[str, Sequence[Unit]]
FIRST_RELEASE = {
    *("annealing", "bifurcation", "networks", "structure", "faithfulness", "wider"),
    *("routes", "nucleation", "coarse"),
}


def rebuild(
    groups: Groups,
    folder: Path,
    *,
    only: Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
) -> None:
    """Write each chosen group to `folder` once its units are in the cache, computing the rest."""
    started = time.monotonic()
    unwritten = {name: groups[name] for name in only or groups}
    folder.mkdir(parents=True, exist_ok=True)
    with lock(folder):  # fails now if the folder cannot be written to
        taken = {
            table: record["group"]
            for table, record in sound_records(folder).items()
            if record["group"] in groups and record["group"] not in unwritten
        }
    progress = Progress(log=True)
    wanted = [unit for units in unwritten.values() for unit in units]
    shipped = _shipped_chains(set(groups) - set(unwritten)) if not fresh else None
    work = Work(wanted, progress, stored=shipped, fresh=fresh)
    unfinished = set(work.missing)

    def write_complete_groups(size: int) -> None:
        for group in [name for name, units in unwritten.items() if unfinished.isdisjoint(units)]:
            results = [(unit, work.outcome(unit)) for unit in unwritten.pop(group)]
            run = {
                "finished": datetime.now(UTC).isoformat(timespec="seconds"),
                "elapsed_seconds": round(time.monotonic() - started, 3),
                "workers": size,
                "units_from_cache": len({unit for unit, _ in results} - set(work.missing)),
            }
            files = render(group, results, run)
            tables = {Path(file).stem: file for file in files if not file.endswith(".json")}
            for table in tables:
                if taken.setdefault(table, group) != group:
                    raise StoreError(
                        f"The groups {taken[table]} and {group} both give a table {table}. "
                        "Rename one of the tables, or join the groups."
                    )
            write_group(folder, group, files)
            progress.say(f"Wrote {group}: {', '.join(tables.values())}")

    try:
        write_complete_groups(0)
        if work.missing:
            with (
                workers.local(work.missing, jobs)
                if scheduler is None
                else workers.cluster(work.missing, scheduler)
            ) as pool:
                for unit in work.run(pool):
                    unfinished.remove(unit)
                    write_complete_groups(pool.size())
        elapsed = duration(time.monotonic() - started)
        progress.say(f"Done in {elapsed}. Units computed: {len(work.missing)}.")
    finally:
        progress.clear()


def _shipped_chains(groups: set[str]) -> Stored:
    """Of the book's own stored results, just the networks that these groups annealed."""
    records = sound_records(paths.data_dir()).items()
    chains = [name for name, each in records if "chain_version" in each and each["group"] in groups]
    return Stored(paths.data_dir(), only=chains)


def added_since(groups: Groups, folder: Path) -> list[str]:
    """If the first release wrote `folder`, the groups that it could not know."""
    held = {record["group"] for record in sound_records(folder).values()}
    is_old = held and held <= FIRST_RELEASE
    return [group for group in groups if group not in FIRST_RELEASE] if is_old else []


def faults(groups: Groups, folder: Path, *, only: Sequence[str] = ()) -> list[str]:
    """A message for each damaged file in `folder`, and for each chosen group that it lacks."""
    stored, messages = Stored(folder), []
    for name in sorted({*stored.names(), *stored.names("csv"), *stored.names("xz")}):
        try:
            stored.verify(name)
        except StoreError as error:
            messages.append(str(error))
    with suppress(StoreError):  # a damaged record, which is named above
        for group in only or groups:
            if absent := sum(unit not in stored for unit in groups[group]):
                messages.append(
                    f"{absent} of the {len(groups[group])} units of {group} are not in {folder}. "
                    f"Compute them with `aplbook reproduce --only {group}`."
                )
    return list(dict.fromkeys(messages))
