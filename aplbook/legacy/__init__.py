"""What only the notebooks of earlier releases call. It is frozen: add no feature, and use none.

A module here holds what has left the module of the same name in `aplbook.experiments`.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules


def restore() -> None:
    """Put every name back where the releases had it. Importing an old path calls this."""
    experiments = import_module("aplbook.experiments")
    for _, name, _ in iter_modules(__path__):
        frozen = import_module(f"{__name__}.{name}")
        if find_spec(f"aplbook.experiments.{name}") is None:  # the whole module is here
            sys.modules[f"lib.experiments.{name}"] = frozen
            setattr(experiments, name, frozen)
        else:
            current = import_module(f"aplbook.experiments.{name}")
            for key, thing in vars(frozen).items():
                vars(current).setdefault(key, thing)
