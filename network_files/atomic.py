"""Write a file so that a reader sees the old content or the new, never a part."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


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
        os.replace(temporary, final)
    finally:
        temporary.unlink(missing_ok=True)
