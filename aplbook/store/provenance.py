"""What made a result: a fingerprint of the code, the packages' versions and the hardware."""

import ast
import os
import platform
from contextlib import suppress
from functools import cache
from importlib import import_module, metadata
from importlib.util import resolve_name
from itertools import groupby
from pathlib import Path
from typing import Any

from aplbook.store.units import digest
from lib.paths import PACKAGE

# Whatever else is in the package counts as the numerical core, so a new module cannot be missed.
_NOT_CORE = {
    *("__init__.py", "__main__.py", "atomic.py", "paths.py"),
    *("_book", "cli", "experiments", "formats", "page", "runner", "store"),
}
_PACKAGES = ("apl-book", "networkx", "numba", "numpy", "pandas", "scipy")

# Read on import, so that a later edit is not credited to the code that is already running.
_CORE = {
    file.relative_to(PACKAGE).as_posix(): file.read_bytes()
    for file in PACKAGE.rglob("[!.]*.py")
    if file.relative_to(PACKAGE).parts[0] not in _NOT_CORE
}


@cache
def fingerprint(module: str) -> str:
    """A digest of the numerical core, of `module` and of the neighbours that it imports."""
    imported = import_module(module)
    package = imported.__package__ or ""
    files, own = [Path(str(imported.__file__))], {}
    while files:
        file = files.pop()
        if file.name not in own and file.is_file():
            source = file.read_bytes()
            own[file.name] = _logic(source)
            files += [file.with_name(f"{name}.py") for name in _neighbours(source, package)]
    return digest([{name: _logic(source) for name, source in _CORE.items()}, own])[:16]


@cache
def _logic(source: bytes) -> str:
    """The source without what cannot change a result: comments, docstrings and layout."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = node.body[ast.get_docstring(node) is not None :]
    return _spell(tree)


def _spell(node: object) -> str:
    """A syntax tree as text that, unlike `ast.dump` and `ast.unparse`, every Python agrees on."""
    if isinstance(node, list):
        return f"[{','.join(map(_spell, node))}]"
    if isinstance(node, ast.JoinedStr):  # versions cut an f-string's text into different pieces
        parts: list[object] = []
        for is_text, run in groupby(node.values, lambda part: isinstance(part, ast.Constant)):
            pieces = list(run)
            parts += ["".join(map(ast.literal_eval, pieces))] if is_text else pieces
        return f"f{_spell([part for part in parts if part])}"
    if isinstance(node, ast.AST):  # a field that a later version adds is empty in our code
        fields = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
        inside = ",".join(f"{name}={_spell(value)}" for name, value in fields)
        return f"{type(node).__name__}({inside})"
    return ascii(node)


def _neighbours(source: bytes, package: str) -> set[str]:
    """The names that `source` imports from its own package."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    parts = [name.rpartition(".") for name in names]
    return {name for parent, _, name in parts if parent == package}


@cache
def environment() -> dict[str, Any]:
    """Versions and hardware, with nothing that names the machine or its user."""
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return {
        "versions": versions,
        "processor": _processor(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
    }


def _processor() -> str:
    with suppress(OSError), open("/proc/cpuinfo", encoding="utf-8") as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
