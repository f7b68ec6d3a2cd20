"""Replacing a file that another program holds, as Windows reports it. The errors are simulated."""

import errno
import os

import pytest

from network_files import atomic


def write_while_held(path, monkeypatch, refusals):
    real, attempts = os.replace, []

    def refusing(source, target):
        attempts.append(target)
        if len(attempts) <= refusals:
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        real(source, target)

    path.write_text("old")
    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(atomic.time, "sleep", lambda seconds: None)
    with atomic.replacing(path) as temporary:
        temporary.write_text("new")


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path, monkeypatch):
    write_while_held(tmp_path / "a.csv", monkeypatch, refusals=3)
    assert (tmp_path / "a.csv").read_text() == "new"


def test_a_file_that_stays_held_is_named_and_left_whole(tmp_path, monkeypatch):
    with pytest.raises(PermissionError, match="another program.*a.csv"):
        write_while_held(tmp_path / "a.csv", monkeypatch, refusals=100)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
