"""Write a file so that a reader sees the old content or the new, never a part."""

import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PAUSES = (0.01, 0.05, 0.2, 0.5, 1.0, 2.0)  # seconds before each new attempt


def replace(source: str | os.PathLike[str], target: str | os.PathLike[str]) -> None:
    """Rename a file or a folder as `os.replace` does, but keep trying for a few seconds.

    Windows refuses while another program has either of them open. That is mostly a virus scanner,
    an indexer or a second reader, which soon lets go.
    """
    for pause in _PAUSES:
        try:
            return os.replace(source, target)
        except PermissionError:
            time.sleep(pause)
    try:
        os.replace(source, target)
    except PermissionError as error:
        cure = f"{error.strerror}; if another program is using it, close that and try again"
        raise PermissionError(error.errno, cure, os.fspath(target)) from None


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path to write to, and move it over `path` if no error is raised."""
    final = Path(os.path.realpath(path))  # write through a link, not over it
    # The name ends as the final one does, because many writers choose a format by the ending.
    temporary = final.with_name(f".{uuid.uuid4().hex[:12]}.{final.name[-60:]}")
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if final.exists():
            shutil.copymode(final, temporary)
        replace(temporary, final)
    finally:
        temporary.unlink(missing_ok=True)
