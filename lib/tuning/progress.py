"""The progress bar of `tune`."""

from tqdm.std import TqdmDefaultWriteLock, tqdm

from lib.tuning.run import Run


class _Bar(tqdm):
    """Without tqdm's lasting thread, and its process lock, which fixes the start method."""

    monitor_interval = 0
    _lock = TqdmDefaultWriteLock.th_lock


def progress_bar(run: Run, progress: bool | None) -> tqdm:
    """A bar that fills as the APL nears the target. It appears only after two seconds."""
    start = run.energy(run.apl)
    shape = "{desc} [{elapsed}]" if run.extreme else "{desc} |{bar}| {percentage:.0f}% [{elapsed}]"
    hidden = None if progress is None else not progress  # given None, tqdm looks for a terminal
    bar = _Bar(total=1.0, bar_format=shape, delay=2, leave=False, miniters=0, disable=hidden)

    def show() -> None:
        bar.set_description_str(f"APL {run.apl:.4f} after {run.steps:,} steps", refresh=False)
        share_done = 1 - run.energy(run.best.apl) / start
        bar.update(share_done - bar.n)

    run.on_progress = show
    return bar
