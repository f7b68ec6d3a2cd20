"""Read a chapter's cells, and run them in this process, which is far cheaper than a kernel."""

import contextlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import jupytext
import matplotlib
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from aplbook.page import prose
from aplbook.runner.sources import Book, set_values

ROOT = Path(__file__).parents[2]
HIDING = {"hide-input", "hide-cell", "remove-input", "remove-cell"}


def pages(*patterns):
    """The names of the book's pages whose files match any of `patterns`."""
    return sorted(path.stem for pattern in patterns for path in (ROOT / "book").glob(pattern))


def read(chapter, preset=None):
    notebook = jupytext.read(ROOT / "book" / f"{chapter}.md", fmt="md:myst")
    if preset:
        set_values(notebook, Book(ROOT).values([chapter], preset, [])[chapter])
    return notebook


def tags(cell):
    return set(cell.metadata.get("tags", ()))


def is_visible(cell):
    return cell.cell_type == "code" and not tags(cell) & HIDING


@dataclass
class Exercise:
    label: str
    starters: list = field(default_factory=list)
    solution: list = field(default_factory=list)
    checks: list = field(default_factory=list)


def parts(notebook):
    """In order, each code cell of the text and each `Exercise`, which holds its own cells."""
    found, exercise, in_solution = [], None, False
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            marks = r"\{exercise(?:-start)?\}.*\n(?::.*\n)*?:label: (\S+)|\{solution-(start|end)\}"
            for label, gate in re.findall(marks, cell.source):
                if label:
                    exercise = Exercise(label)
                    found.append(exercise)
                in_solution = gate == "start"
        elif "exercise-starter" in tags(cell):
            exercise.starters.append(cell)
        elif "exercise-check" in tags(cell):
            exercise.checks.append(cell)
        elif in_solution:
            exercise.solution.append(cell)
        else:
            found.append(cell)
    return found


@contextlib.contextmanager
def page():
    """Give a function that runs code among some names, and returns the prose that it showed.

    Figures are made but never rendered, since that takes most of a chapter's time.
    """
    said = []

    def display(output, raw=False):
        if not raw:
            said.append(output.data)

    def run(source, names):
        said.clear()
        exec(compile(source, "<cell>", "exec"), names)
        plt.close("all")
        return "\n".join(said)

    plt.switch_backend("agg")
    with (
        matplotlib.rc_context(),
        mock.patch.object(prose, "display", display),
        mock.patch.object(Figure, "savefig"),
    ):
        yield run
