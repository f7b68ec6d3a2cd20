"""Describe what the importable `lib` offers, and what its seeds give.

The JSON files beside this one are its output on release 1.0.0 (commit 880c5b0):

    PYTHONPATH=checkout-of-that-release python record.py FOLDER

Never regenerate them from a later release.
"""

import hashlib
import inspect
import json
import re
import sys
from pathlib import Path

import click
import networkx as nx
import numpy as np

import lib
from lib import paths
from lib.cli import main
from lib.experiments.bifurcation import Sweep
from lib.experiments.catalogue import GROUPS
from lib.runner.sources import Book, set_values

MEASURES = ("free_edges", "invariants", "structure", "lifetimes")


def arguments():
    """Each public callable's arguments, as [name, kind, default]."""
    things = {name: getattr(lib, name) for name in lib.__all__}
    things |= {f"measures.{name}": getattr(lib.measures, name) for name in MEASURES}
    return {
        name: [
            [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
            for each in inspect.signature(thing).parameters.values()
        ]
        for name, thing in things.items()
        if callable(thing)
    }


def options():
    context = click.Context(main)
    return {
        name: [flag for each in main.get_command(context, name).params for flag in each.opts]
        for name in main.list_commands(context)
    }


def chapters():
    book = Book(paths.book_root())
    return {
        page: {name: type(each.default).__name__ for name, each in book.parameters(page).items()}
        if page in book.chapters
        else {}
        for page in book.pages
    }


def targets():
    makefile = (paths.book_root() / "Makefile").read_text(encoding="utf-8")
    return re.search(r"^(?:TASKS :?=|\.PHONY:) (.*)", makefile, re.MULTILINE)[1].split()


def digest(values):
    return hashlib.sha256(json.dumps(np.asarray(values).tolist()).encode()).hexdigest()[:16]


def seeded():
    """Digests of the networks and runs that some seeds give."""

    def edges(graph):
        return digest(sorted(map(sorted, graph.edges)))

    small, large = lib.watts_strogatz(200, 6, 0.3, rng=1), lib.watts_strogatz(2600, 6, 0.7, rng=2)
    hubs = nx.complete_multipartite_graph(1, 2, 5, 9)
    results = {"small": edges(small), "large": edges(large)}
    cold = lib.Schedule(temperature=0)
    for name, graph, more in (
        ("exact", small, {"method": "exact"}),
        ("exact, cold", small, {"method": "exact", "schedule": cold}),
        ("steered", small, {"method": "steered"}),
        ("local", large, {}),
        ("local, cold, edges", large, {"schedule": cold, "draw": "edges"}),
        ("local, wide", large, {"schedule": cold, "neighbourhood": 96}),
    ):
        result = lib.tune(graph, 7.0, max_steps=2500, rng=3, **more)
        results[name] = [edges(result.graph), result.apl, result.steps]
    for name, graph in (("large", large), ("hubs", hubs)):
        for epsilon in (0, 0.1, 0.125, 0.3):
            runs = {"epsilon": epsilon, "initial_density": 0.7, "steps": 40, "replicas": 70}
            results[f"{name}, {epsilon}"] = digest(lib.simulate(graph, rng=4, **runs))
    results["states"] = digest(lib.simulate_states(small, steps=20, replicas=3, every=5, rng=5))
    unit = Sweep(0.5, n=150, networks=1, stretch=0.02).fates(0.12, 0.8, 30, 200, 5)[0]
    tables = unit.function(unit.needs.function(**unit.needs.parameters), **unit.parameters)
    results["fates"] = [digest(tables["bifurcation"].density), digest(tables["lifetimes"].lifetime)]
    return results


def units():
    """A digest of the calls behind each group of stored results."""
    return {name: digest([unit.identity for unit in group]) for name, group in GROUPS.items()}


def notebooks():
    """The code of each chapter, as `aplbook export --preset quick --solutions` gives it."""
    book, code = Book(paths.book_root()), {}
    for chapter, values in book.values(book.chapters, "quick", []).items():
        notebook = book.notebook(chapter)
        set_values(notebook, values)
        code[chapter] = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    return code


if __name__ == "__main__":
    parts = (arguments, options, chapters, targets, seeded, units)
    files = {"surface": {part.__name__: part() for part in parts}, "notebooks": notebooks()}
    for name, content in files.items():
        Path(sys.argv[1], f"{name}.json").write_text(json.dumps(content, indent=1) + "\n")
