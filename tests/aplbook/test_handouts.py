"""What students find in the exported notebooks, in Jupyter and on Colab."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from IPython.utils.capture import capture_output
from tiny import aplbook, append, give_address

from aplbook.runner.plain_notebook import portable
from aplbook.runner.sources import tagged


def exported(*options):
    assert aplbook("export", "--force", "--out", "out", *options).exit_code == 0
    notebook = nbformat.read("out/01_rings.ipynb", 4)
    nbformat.validate(notebook)
    return notebook


def under(notebook, heading):
    """The cells between a heading and the next one of its level or above."""
    cells = iter(notebook.cells)
    next(cell for cell in cells if cell.source.startswith(heading))
    for cell in cells:
        if cell.source.startswith(("## ", "### ")):
            return
        yield cell


def test_each_kind_of_exercise_gets_its_own_place_for_an_answer(book):
    notebook = exported()
    (empty,) = under(notebook, "### Exercise 1")
    assert (empty.cell_type, empty.source) == ("code", "# Your answer")
    (proof,) = under(notebook, "### Exercise 2: A small proof")
    assert proof.cell_type == "markdown"
    starter, check = under(notebook, "### Exercise 3")
    assert starter.source == "farthest = ..."
    assert check.metadata.tags == ["exercise-check"]
    assert check.metadata.jupyter.source_hidden
    assert check.metadata.cellView == "form"


@pytest.mark.parametrize(("options", "verdict"), [([], "Not answered"), (["--solutions"], "Right")])
def test_a_notebook_runs_from_top_to_bottom(book, monkeypatch, options, verdict):
    said, names = [], {}
    monkeypatch.setattr("aplbook.page.exercises.say", said.append)
    with capture_output():
        for cell in exported(*options).cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
    assert len(said) == 1
    assert said[0].startswith(f"**{verdict}")


def test_folds_are_named_and_parameters_are_shown(book):
    source = book.folder / "01_rings.md"
    source.write_text(source.read_text().replace("[parameters]", "[parameters, hide-input]"))
    notebook = exported()
    folded = [cell for cell in notebook.cells if "jupyter" in cell.metadata]
    names = [cell.source.split("\n")[0] for cell in folded]
    assert all(name.startswith("# @title ") for name in names)
    assert {"# @title Code that draws Figure 4", "# @title How this was checked"} < set(names)
    assert tagged(notebook, "parameters")[0] not in folded


def test_only_a_value_that_differs_brings_a_notice(book):
    assert "Changed" not in exported("-p", "n", "40", "-p", "degrees", "2,4").cells[0].source
    title, notice = exported("-p", "n", "12", "-p", "degrees", "2,4").cells[:2]
    assert title.source == "# Rings"
    assert notice.source.endswith("Here `n` = 12 (default 40).")


def test_a_folded_hint_stays_folded(book):
    append(book, "02_notes", "```{admonition} Hint\n:class: dropdown\n\nCount them.\n```")
    hint = portable(book.notebook("02_notes"), book).cells[-1]
    assert hint.source == "<details><summary>Hint</summary>\n\nCount them.\n\n</details>"


def test_a_solution_with_no_end_is_refused(book):
    append(book, "02_notes", "```{solution-start} a\n```\n\nThe rest of the chapter.")
    assert "02_notes: the solution" in aplbook("export").stderr
    assert not Path("_build").exists()


@pytest.mark.parametrize(
    ("on_colab", "installed", "installs"), [(True, False, 1), (True, True, 0), (False, False, 0)]
)
def test_the_first_cell_installs_only_on_colab(book, monkeypatch, on_colab, installed, installs):
    give_address(book, "https://github.com/o/n", "term")
    first = next(cell for cell in exported().cells if cell.cell_type == "code")
    commands = []

    def pip(command, **options):
        commands.append(command)
        return subprocess.CompletedProcess(command, 0)

    if on_colab:
        monkeypatch.setitem(sys.modules, "google.colab", object())
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: installed)
    monkeypatch.setattr(subprocess, "run", pip)
    exec(first.source, {})
    wanted = ["--no-deps", "git+https://github.com/o/n@term"]
    assert [command[-2:] for command in commands] == [wanted] * installs
