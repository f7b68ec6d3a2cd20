"""The reader's cache: one gzipped JSON file for each unit computed on this machine."""

import gzip
import json
import zlib
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from aplbook.store.tables import Outcome, Piece
from lib import paths
from network_files.atomic import replacing

# Entries that could not be written last as long as this program, and it says so once for a folder.
_UNSAVED: dict[Path, bytes] = {}
_UNUSABLE: set[Path] = set()


def pack(outcome: Outcome) -> bytes:
    """An outcome as bytes, for a file or a worker. gzip's checksum guards them."""
    return gzip.compress(json.dumps(asdict(outcome)).encode(), compresslevel=1)


def unpack(packed: bytes) -> Outcome:
    """The inverse of `pack`."""
    content = json.loads(gzip.decompress(packed))
    pieces = {name: Piece(**piece) for name, piece in content["pieces"].items()}
    return Outcome(pieces, content["made"])


class Cache:
    """Packed outcomes by key. A fault of the disk is told to `warn`, and never stops the work."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self.folder = paths.cache_dir() / "results-1"  # the number follows the layout of `pack`
        self.warn = warn
        self.damaged: list[str] = []
        self._held: dict[str, bytes] = {}  # so that a file may vanish between `has` and `read`

    def has(self, key: str) -> bool:
        """Whether there is a sound entry for `key`. A damaged one counts as absent."""
        file = self._file(key)
        try:
            packed = _UNSAVED.get(file) or file.read_bytes()
        except OSError:  # if it is more than absent, `write` will say so
            return False
        if _is_sound(packed, key):
            self._held[key] = packed
            return True
        if not self.damaged:
            self.warn(f"The cache entry {file} is damaged. Damaged entries are computed again.")
        if file.name not in self.damaged:
            self.damaged.append(file.name)
        return False

    def read(self, key: str) -> bytes:
        """The entry for `key`, which `has` has found or `write` was given."""
        return self._held[key]

    def prepare(self) -> None:
        """If nothing can be written, say so before the work and not after it."""
        if not paths.is_writable(self.folder):
            self._warn_unusable("it cannot be written to")

    def write(self, key: str, packed: bytes) -> None:
        """Keep an entry. Two runs may do so at once, since each entry appears whole."""
        self._held[key] = packed
        try:
            with replacing(self._file(key)) as temporary:
                temporary.write_bytes(packed)
        except OSError as error:
            _UNSAVED[self._file(key)] = packed
            self._warn_unusable(error.strerror or str(error))
        else:
            _UNSAVED.pop(self._file(key), None)

    def _file(self, key: str) -> Path:
        return self.folder / f"{key}.json.gz"

    def _warn_unusable(self, cause: str) -> None:
        if self.folder not in _UNUSABLE:
            _UNUSABLE.add(self.folder)
            self.warn(
                f"Going on without the cache in {self.folder}: {cause}. New results last only as "
                "long as this program. To keep them, set APLBOOK_CACHE to a folder with room."
            )


def _is_sound(packed: bytes, key: str) -> bool:
    try:
        return unpack(packed).made["key"] == key
    except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError, AttributeError):
        return False
