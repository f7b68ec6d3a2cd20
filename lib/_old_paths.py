"""Releases 1.0 and 1.1 had everything in `lib`. Their import paths lead to today's modules."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

# What lies inside a package has moved with it, unless it has a line of its own.
MOVED = {
    "lib.atomic": "network_files.atomic",
    "lib.cli": "aplbook.cli",
    "lib.experiments": "aplbook.experiments",
    "lib.experiments.shipped": "lib.stored_networks",
    "lib.formats": "network_files",
    "lib.formats.arrays": "network_files.binary_matrices",
    "lib.formats.contents": "network_files.export_data",
    "lib.formats.draft": "network_files.parsed_network",
    "lib.formats.ends": "network_files.endpoint_columns",
    "lib.formats.keeping": "network_files.network_file",
    "lib.formats.known": "network_files.registry",
    "lib.formats.lists": "network_files.adjacency_lists",
    "lib.formats.markup": "network_files.xml_graph",
    "lib.formats.numbered": "network_files.pajek",
    "lib.formats.objects": "network_files.json_graph",
    "lib.formats.spreadsheet": "network_files.formula_guard",
    "lib.kernels.chance": "lib.kernels.random_words",
    "lib.kernels.geometry": "lib.kernels.steering",
    "lib.kernels.matrix": "lib.kernels.distance_matrix",
    "lib.kernels.sequential": "lib.kernels.random_updates",
    "lib.page": "aplbook.page",
    "lib.page.stills": "aplbook.page.static_figures",
    "lib.runner": "aplbook.runner",
    "lib.runner.portable": "aplbook.runner.plain_notebook",
    "lib.store": "aplbook.store",
}


def current_name(name: str) -> str:
    """Today's name for the module `name`, which is `name` itself if it has not moved."""
    if name in MOVED:
        return MOVED[name]
    package, _, last = name.rpartition(".")
    return f"{current_name(package)}.{last}" if package else name


class _Importer(MetaPathFinder, Loader):
    """Answers an import of an old path with the very module that the new path gives."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if current_name(name) != name and find_spec(current_name(name)):
            return ModuleSpec(name, self)
        return None

    def exec_module(self, stand_in: ModuleType) -> None:
        # Python hands out whatever is in `sys.modules` after this call. Returning the real module
        # from `create_module` instead would let Python overwrite its `__spec__`.
        old = stand_in.__name__
        module = sys.modules[old] = import_module(current_name(old))
        if old == "lib.experiments":
            import_module("aplbook.legacy").restore()
        if hasattr(module, "__path__"):
            _serve_attributes(old)


def _serve_attributes(package: str) -> None:
    """Let `package.name` reach a moved module that has not been imported, as in `lib.formats`."""
    vars(sys.modules[package]).setdefault("__getattr__", partial(_attribute, package))


def _attribute(package: str, name: str) -> ModuleType:
    old = f"{package}.{name}"
    if name.startswith("_") or current_name(old) == old or not find_spec(current_name(old)):
        raise AttributeError(f"module {sys.modules[package].__name__!r} has no attribute {name!r}")
    return import_module(old)


def install() -> None:
    """Serve the old paths from now on. Nothing is imported until one is asked for."""
    # First in line, or Python would load a second copy of each module of a moved package.
    sys.meta_path.insert(0, _Importer())
    for package in ("lib", "lib.kernels", "lib.tuning"):
        _serve_attributes(package)
