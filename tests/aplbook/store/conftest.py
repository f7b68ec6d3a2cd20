import os
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
import store_toys
from click.testing import CliRunner

from aplbook.cli.reproduce import reproduce
from aplbook.store import workers
from lib import paths


class Bench:
    """A private data folder and cache, with ways to run the toy catalogue and watch it."""

    def __init__(self, folder, monkeypatch):
        self.folder, self.data, self.cache = folder, folder / "data", folder / "cache"
        self.catalogue = SimpleNamespace(GROUPS=store_toys.groups())
        self.monkeypatch, self.processes = monkeypatch, []
        monkeypatch.setenv("TOY_FOLDER", str(folder))
        monkeypatch.setenv("APLBOOK_CACHE", str(self.cache))
        monkeypatch.delenv("APLBOOK_PROGRESS", raising=False)
        monkeypatch.setattr(paths, "data_dir", lambda: self.data)
        monkeypatch.setitem(sys.modules, "aplbook.experiments.catalogue", self.catalogue)

    def reproduce(self, *arguments, status=0):
        """Run the command here, serially, and return what it printed."""
        with self.monkeypatch.context() as patch:
            patch.setattr(workers, "local", lambda *_, **__: workers.in_process())
            result = CliRunner().invoke(reproduce, map(str, arguments), catch_exceptions=False)
        assert status in (None, result.exit_code), result.output
        return result.output

    def start(self, *arguments, cwd=None, **variables):
        """Start Python in a process group of its own."""
        path = os.pathsep.join([str(Path(__file__).parent), str(paths.PACKAGE.parent)])
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=cwd or self.folder,
            env=os.environ | {"PYTHONPATH": path} | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        self.processes.append(process)
        return process

    def start_reproduce(self, *arguments, **variables):
        return self.start(store_toys.__file__, "--out", self.data, *arguments, **variables)

    def log(self):
        file = self.folder / "calls"
        return [line.split() for line in file.read_text().splitlines()] if file.exists() else []

    def calls(self):
        return sorted(name for name, _ in self.log())

    def forget_calls(self):
        (self.folder / "calls").unlink(missing_ok=True)

    def hold(self, call):
        file = self.folder / f"hold-{call}"
        file.touch()
        return file

    def tables(self, folder=None):
        return {file.name: file.read_bytes() for file in (folder or self.data).glob("*.csv")}

    def serial_tables(self):
        self.reproduce("--fresh", "--out", self.folder / "serial")
        return self.tables(self.folder / "serial")

    @staticmethod
    def until(condition):
        deadline = time.monotonic() + 90
        while not condition():
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.02)


@pytest.fixture
def bench(tmp_path, monkeypatch):
    bench = Bench(tmp_path, monkeypatch)
    yield bench
    for process in bench.processes:
        process.kill()
        process.wait()
        process.stdout.close()
