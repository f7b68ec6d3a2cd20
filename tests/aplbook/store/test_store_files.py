"""The stored files: their format, their checks, and the command's options."""

import hashlib
import json
import os
import shutil
import socket
from itertools import count
from pathlib import Path

import pandas as pd
import pytest
from store_toys import fail, literal, plays

from aplbook.store import StoreError, Unit, load
from lib import paths


def test_tables_are_plain_csv_with_a_record(bench):
    bench.reproduce()
    assert sorted(bench.tables()) == ["runs.csv", "summary.csv", "tiny.csv"]
    assert bench.tables()["tiny.csv"] == b"x\n1\n2\n"
    assert pd.read_csv(bench.data / "runs.csv").shape == (12, 4)
    text = (bench.data / "runs.json").read_text()
    record = json.loads(text)
    assert record["format_version"] == 1
    assert record["checksums"]["runs"] == hashlib.sha256(bench.tables()["runs.csv"]).hexdigest()
    assert record["environments"][0]["versions"]["pandas"] == pd.__version__
    unit = record["units"][2]
    assert (unit["parameters"], unit["seeds"]) == ({"seed": 2, "epsilon": 0.1}, [2])
    assert (unit["rows"], unit["needs"]["function"]) == (3, "grow")
    assert str(bench.folder) not in text and f'"{socket.gethostname()}"' not in text
    assert "intact" in bench.reproduce("--check")


@pytest.mark.parametrize("name", ["runs.csv", "runs.json", "summary.csv", "summary.json"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda file: file.write_bytes(file.read_bytes()[:-5]),
        lambda file: file.write_bytes(b"".join(file.read_bytes().splitlines(True)[:-1])),
        lambda file: file.write_bytes(file.read_bytes().replace(b"3", b"4", 1)),
        lambda file: file.write_bytes(b"[]"),
        lambda file: file.unlink(),
    ],
    ids=["cut", "line lost", "digit changed", "replaced", "deleted"],
)
def test_damage_is_named_and_reproduce_mends_it(bench, name, damage):
    bench.reproduce()
    good = bench.tables()
    damage(bench.data / name)
    with pytest.raises(StoreError, match=f"{name}.*aplbook reproduce"):
        load(plays([0]))
    assert name in bench.reproduce("--check", status=1)
    bench.reproduce()
    bench.reproduce("--check")
    assert bench.tables() == good


def test_tables_from_two_runs_are_not_mixed(bench):
    bench.reproduce()
    bench.catalogue.GROUPS = {"dynamics": plays(epsilon=0.2)}
    bench.reproduce("--out", bench.folder / "other")
    for file in (bench.folder / "other").glob("summary.*"):
        shutil.copy(file, bench.data)
    with pytest.raises(StoreError, match="summary.json is not from the same run"):
        load(plays())


def test_crlf_checkout_is_read(bench):
    bench.reproduce()
    before = load(plays())
    for file in [*bench.data.glob("*.csv"), *bench.data.glob("*.json")]:
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    after = load(plays())
    assert "stored" in after.note and after["summary"].equals(before["summary"])


def test_format_1_is_still_read(bench):
    """The files in format_1 were written by the first release. Never regenerate them."""
    bench.data = Path(__file__).parent / "format_1"
    result = load(plays([1, 0]))
    assert bench.calls() == [] and "stored" in result.note
    assert list(result["runs"]["seed"]) == [1, 1, 1, 0, 0, 0]
    assert list(map(str, result["runs"].dtypes)) == ["int64", "float64", "float64", "bool"]
    assert result["summary"]["label"][0] == 'run "1", é'
    assert result["summary"]["mean"][0] == pytest.approx(result["runs"]["density"][:3].mean())
    assert pd.isna(result["summary"]["mean"][1])


def test_newer_format_asks_for_an_upgrade(bench):
    bench.reproduce()
    (bench.data / "runs.json").write_text('{"format_version": 2}')
    with pytest.raises(StoreError, match="runs.json has format version 2.*Upgrade"):
        load(plays())


def test_a_stop_between_any_two_renames_leaves_the_old_group_or_the_new(bench, monkeypatch):
    old = Unit(literal, {"a": {"x": [1]}, "b": {"x": [1]}, "gone": {"x": [1]}})
    new = Unit(literal, {"a": {"x": [2]}, "b": {"x": [2]}})
    load([old, new])
    replace, seen = os.replace, []
    for allowed in count():
        bench.catalogue.GROUPS = {"group": [old]}
        bench.reproduce()  # on top of what the last stop left behind
        bench.catalogue.GROUPS = {"group": [new]}
        renames = count()

        def stop(*files, renames=renames, allowed=allowed):
            if next(renames) == allowed:
                raise SystemExit(9)
            replace(*files)

        with monkeypatch.context() as patch:
            patch.setattr(os, "replace", stop)
            output = bench.reproduce(status=None)
        seen.append(["stored" in load([unit]).note for unit in (old, new)])
        if "Done" in output:
            break
    assert seen == sorted(seen, reverse=True) and all(sum(state) == 1 for state in seen)
    assert seen.count([True, False]) > 1 and seen.count([False, True]) > 1
    assert bench.tables() == {"a.csv": b"x\n2\n", "b.csv": b"x\n2\n"}


def test_a_file_that_is_briefly_in_use_is_waited_for(bench, monkeypatch):
    """Windows refuses to rename what another program has open."""
    replace, refused = os.replace, set()

    def refuse_once(source, target):
        if target not in refused:
            refused.add(target)
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse_once)
    bench.reproduce()
    assert {bench.data / ".pending", bench.data / "runs.csv"} <= refused
    assert "intact" in bench.reproduce("--check")


def test_only_leaves_other_groups_alone(bench):
    bench.reproduce("--only", "small")
    assert bench.calls() == []
    assert "4 of the 4 units of dynamics" in bench.reproduce("--check", status=1)
    bench.reproduce("--check", "--only", "small")
    (bench.data / "tiny.csv").write_text("edited")
    record = (bench.data / "tiny.json").read_bytes()
    bench.reproduce("--only", "dynamics")
    assert bench.tables()["tiny.csv"] == b"edited"
    assert (bench.data / "tiny.json").read_bytes() == record


def test_reproduce_uses_the_cache_unless_fresh_and_never_the_stored_files(bench):
    bench.reproduce()
    bench.reproduce()
    assert len(bench.calls()) == 8
    bench.reproduce("--fresh")
    assert len(bench.calls()) == 16
    shutil.rmtree(bench.cache)
    bench.reproduce()
    assert len(bench.calls()) == 24


def test_a_group_is_written_before_a_later_one_fails(bench):
    bench.catalogue.GROUPS["broken"] = [Unit(fail, {"seed": 1}, seconds=0)]
    assert "fail(seed=1) failed" in bench.reproduce(status=1)
    bench.reproduce("--check", "--only", "dynamics")


def test_a_table_belongs_to_one_group(bench):
    bench.reproduce()
    bench.catalogue.GROUPS["rival"] = [Unit(literal, {"tiny": {"x": [9]}})]
    assert "small and rival" in bench.reproduce("--only", "rival", status=1)
    assert bench.tables()["tiny.csv"] == b"x\n1\n2\n"


def test_bad_options_stop_before_any_work(bench, monkeypatch):
    assert "dynamics, small" in bench.reproduce("--only", "dinamics", status=2)
    assert "--jobs" in bench.reproduce("--jobs", "0", status=2)
    assert "computes nothing" in bench.reproduce("--check", "--fresh", status=2)
    (bench.folder / "file").touch()
    assert "Could not write" in bench.reproduce("--out", bench.folder / "file" / "in", status=1)
    monkeypatch.setattr(paths, "PACKAGE", bench.folder.resolve())  # as in a wheel: data inside
    assert "--out DIR" in bench.reproduce(status=2)
    assert bench.calls() == [] and not bench.data.exists()
