"""The reader's cache: one gzipped JSON file for each unit computed on this machine."""

import gzip
import json
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict

from aplbook.store.tables import Outcome, Piece
from aplbook.store.units import StoreError
from lib import paths
from network_files.atomic import replacing


def pack(outcome: Outcome) -> bytes:
    """An outcome as bytes, for a file or a worker. gzip's checksum guards them."""
    return gzip.compress(json.dumps(asdict(outcome)).encode(), compresslevel=1)


def unpack(packed: bytes) -> Outcome:
    """The inverse of `pack`."""
    content = json.loads(gzip.decompress(packed))
    pieces = {name: Piece(**piece) for name, piece in content["pieces"].items()}
    return Outcome(pieces, content["made"])


class Cache:
    """Packed outcomes by key. A damaged entry counts as absent, and is named through `say`."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self.folder = paths.results_dir() / "results-1"  # the number follows the layout of `pack`
        self.say = say
        self.damaged: list[str] = []

    def has(self, key: str) -> bool:
        """Whether there is a sound entry for `key`."""
        file = self.folder / f"{key}.json.gz"
        try:
            if unpack(file.read_bytes()).made["key"] == key:
                return True
        except (FileNotFoundError, NotADirectoryError):
            return False
        except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError):
            pass
        if file.name not in self.damaged:
            self.damaged.append(file.name)
            self.say(f"The cache entry {file} is damaged, and will be computed again.")
        return False

    def read(self, key: str) -> bytes:
        """The entry for `key`, which `has` or `write` has vouched for."""
        with self._explained():
            return (self.folder / f"{key}.json.gz").read_bytes()

    def prepare(self) -> None:
        """Fail now, and not after the first unit, if nothing can be written."""
        with self._explained():
            self.folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.folder).close()
        if self.folder.parent != paths.cache_dir():
            self.say(
                f"Cannot write to {paths.cache_dir()}, so results last only as long as this "
                "program. To keep them, set APLBOOK_CACHE to a writable folder."
            )

    def write(self, key: str, packed: bytes) -> None:
        """Keep an entry. Two runs may do so at once, since each entry appears whole."""
        with self._explained(), replacing(self.folder / f"{key}.json.gz") as temporary:
            temporary.write_bytes(packed)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StoreError(
                f"Cannot use the cache in {self.folder}: {error.strerror}. "
                "Run again, with APLBOOK_CACHE set to a writable folder if need be."
            ) from error
