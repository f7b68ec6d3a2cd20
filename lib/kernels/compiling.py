"""Compile kernels on first use, and keep the machine code until any kernel's source changes.

The cache only saves time. If it is damaged, full or closed to us, we say so once and compile again.
"""

import hashlib
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, serialize

from lib import paths

Function = TypeVar("Function", bound=Callable[..., Any])

# numba notices a change to a kernel's own file, but not to a file that the kernel calls into.
# Naming the cache folder after all the kernels' sources closes that gap.
_SOURCES = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
_ROOT = Path(numba.config.CACHE_DIR or paths.cache_dir(), "kernels").absolute()
_FOLDER = _ROOT / hashlib.sha256(_SOURCES).hexdigest()[:16]
_CAN_CACHE = paths.is_writable(_FOLDER)
_faults: list[str] = []
GOING_ON = "Going on without it; to keep compiled code, set NUMBA_CACHE_DIR to a folder with room."


def kernel(function: Function) -> Function:
    """Compile `function` lazily. It releases the GIL, so that threads can share the work."""
    if numba.config.DISABLE_JIT:  # it stays plain Python, where numpy warns if a word wraps round
        return np.errstate(over="ignore")(function)
    compiled = numba.njit(function, nogil=True, error_model="numpy")
    compiled._cache = _cache_for(function)  # what `cache=True` sets, but with our own classes
    return cast(Function, compiled)


def require_compiler() -> None:
    """Call this before a kernel that works on vectors, which exist only in machine code."""
    if numba.config.DISABLE_JIT:
        raise ValueError("NUMBA_DISABLE_JIT is set, but path lengths need compiled code; unset it.")


def _cache_for(function: Callable[..., Any]) -> Any:
    """The cache of one kernel. numba takes the folder from a global setting, which we borrow."""
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_FOLDER)
    try:
        # If it is refused there, numba turns to other folders, where code could go stale.
        if _CAN_CACHE and Path((cache := _Cache(function)).cache_path).is_relative_to(_FOLDER):
            return cache
    except (RuntimeError, OSError):  # it was refused everywhere
        pass
    finally:
        numba.config.CACHE_DIR = users_folder
    return _NoCache()


def _report(fault: str) -> None:
    """Tell the user of the first fault. Dozens of kernels would each meet the same one."""
    if not _faults:
        logging.getLogger("lib").warning(f"The cache of compiled code in {_ROOT} {fault}")
    _faults.append(fault)


class _NoCache(caching.NullCache):
    """Keeps nothing. It says so when something is compiled, so that an import stays quiet."""

    def save_overload(self, signature: Any, compiled: Any) -> None:
        _report(f"cannot be written. {GOING_ON}")


class _Checksummed(caching.CompileResultCacheImpl):
    """Adds a checksum to each entry: damaged machine code would load, and then crash or lie."""

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        packed = serialize.dumps(super().reduce(compiled))
        return hashlib.sha256(packed).digest(), packed

    def rebuild(self, context: Any, entry: tuple[bytes, bytes]) -> Any:
        checksum, packed = entry
        if hashlib.sha256(packed).digest() != checksum:
            raise ValueError("wrong checksum")
        return super().rebuild(context, pickle.loads(packed))


class _Cache(caching.FunctionCache):
    """numba's cache for one kernel: an index, and a file of code for each set of argument types."""

    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise almost anything
            _report("is damaged. Compiling again, which takes some seconds.")
            with suppress(OSError):
                self.flush()  # empty the index, or a damaged one would stop new code being saved
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:
            _report(f"cannot be written ({getattr(error, 'strerror', error)}). {GOING_ON}")
            with suppress(OSError):
                self.flush()  # the index was written first, and may now name an older file
