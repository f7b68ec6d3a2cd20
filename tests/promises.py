"""What was written against the first release, or stored with it, keeps working."""

import ast
import inspect
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from pkgutil import resolve_name

import pytest
import record
from click.testing import CliRunner

from aplbook.cli.reproduce import reproduce
from aplbook.experiments.catalogue import GROUPS
from aplbook.store import load
from aplbook.store.stored import sound_records
from lib import paths

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "surface.json").read_text())
NOTEBOOKS = json.loads((HERE / "notebooks.json").read_text())


@pytest.mark.parametrize("name", RELEASED["arguments"])
def test_a_public_name_keeps_its_arguments(name):
    then, now = RELEASED["arguments"][name], record.arguments()[name]
    assert [each for each in now if each in then] == then
    positional = [each for each in then if each[1] != "KEYWORD_ONLY"]
    assert now[: len(positional)] == positional
    assert all(default is not None for *_, default in (each for each in now if each not in then))


def test_commands_keep_their_options():
    now = record.options()
    for command, flags in RELEASED["options"].items():
        assert set(flags) <= set(now[command]), command
    assert set(RELEASED["targets"]) <= set(record.targets())


def test_chapters_keep_their_names_and_parameters():
    now = record.chapters()
    for chapter, parameters in RELEASED["chapters"].items():
        assert parameters.items() <= now[chapter].items(), chapter


def test_seeds_give_the_same_networks_and_runs():
    assert record.seeded() == RELEASED["seeded"]


def test_the_released_groups_hold_the_same_units():
    assert RELEASED["units"].items() <= record.units().items()


@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_a_released_notebook_finds_what_it_uses(chapter):
    parts, names = list(ast.walk(ast.parse("\n".join(NOTEBOOKS[chapter])))), {"lib": "lib"}
    for part in parts:
        if isinstance(part, ast.ImportFrom) and part.module.startswith("lib"):
            names |= {each.asname or each.name: f"{part.module}.{each.name}" for each in part.names}
    things = {name: resolve_name(full) for name, full in names.items()}
    for part in parts:
        if isinstance(part, ast.Attribute) and inspect.ismodule(
            things.get(ast.unparse(part.value))
        ):
            assert hasattr(things[part.value.id], part.attr), ast.unparse(part)


@pytest.mark.skipif(not os.environ.get("APLBOOK_SLOW_TESTS"), reason="set APLBOOK_SLOW_TESTS=1")
@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_a_released_notebook_runs(chapter, tmp_path):
    (tmp_path / "chapter.py").write_text("\n".join(NOTEBOOKS[chapter]), encoding="utf-8")
    run = subprocess.run(
        [sys.executable, "chapter.py"],
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": "agg"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr


def test_a_released_folder_opens_and_verifies(tmp_path, monkeypatch):
    for table, entry in sound_records(paths.data_dir()).items():
        if entry["group"] in RELEASED["units"]:
            assert entry["format_version"] == 1
            for file in paths.data_dir().glob(f"{table}.*"):
                shutil.copy(file, tmp_path)

    def check(*more):
        return CliRunner().invoke(reproduce, ["--check", "--out", str(tmp_path), *more])

    whole = check()
    later = [group for group in GROUPS if group not in RELEASED["units"]]
    assert whole.exit_code == 0 and f"did not have: {', '.join(later)}." in whole.output
    assert check("--only", "chains").exit_code == 1
    monkeypatch.setattr(paths, "data_dir", lambda: tmp_path)
    assert "stored results" in load(GROUPS["bifurcation"]).note
    (tmp_path / "lifetimes.csv").write_text("n\n")
    assert check().exit_code == 1 and "lifetimes.csv" in check().output
