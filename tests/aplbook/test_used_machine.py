"""A reader's own settings, signals, and folders that are in use. Windows' errors are simulated."""

import base64
import errno
import io
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import matplotlib as mpl
import nbformat
import psutil
import pytest
from matplotlib.figure import Figure
from PIL import Image
from tiny import aplbook, append, cell, earlier_build

from aplbook.page import prose, style
from aplbook.runner import MARKER, build
from network_files import atomic

DARK = {"text.color": "white", "xtick.color": "white", "figure.facecolor": "black"}


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def test_a_chapter_sees_none_of_the_readers_settings(book, tmp_path, monkeypatch):
    profile = tmp_path / "ipython" / "profile_default"
    write(profile / "ipython_config.py", "c.InteractiveShell.ast_node_interactivity = 'all'")
    write(profile / "startup" / "a.py", "import pandas\npandas.options.display.precision = 1")
    write(tmp_path / "startup.py", "import pandas\npandas.options.display.precision = 2")
    write(Path("matplotlibrc"), "text.color: white\nno.such.key: 1")
    write(Path("jupytext.toml"), 'cell_metadata_filter = "-all"')
    monkeypatch.setenv("IPYTHONDIR", str(profile.parent))
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "startup.py"))
    monkeypatch.setenv("MPLBACKEND", "no-such-backend")
    monkeypatch.setenv("PYTHONOPTIMIZE", "1")
    monkeypatch.setenv("PYTHONWARNINGS", "error")
    code = """import matplotlib, pandas
"a stray output"
print(matplotlib.rcParams["text.color"], pandas.options.display.precision, __debug__)"""
    append(book, "02_notes", cell(code))
    result = aplbook("run", "notes", "-p", "loud", "true")
    assert result.exit_code == 0, result.output
    assert result.stderr.count("warning:") == 1
    last = nbformat.read("_build/notebooks/02_notes.ipynb", 4).cells[-1]
    assert [output.get("text") for output in last.outputs] == ["black 6 True\n"]


def test_a_chapter_keeps_the_current_folder_if_pythonpath_names_it(book, monkeypatch):
    write(Path("my_helper.py"), "")
    monkeypatch.setenv("PYTHONPATH", os.getcwd(), prepend=os.pathsep)
    append(book, "02_notes", cell("import my_helper"))
    result = aplbook("run", "notes")
    assert result.exit_code == 0, result.output


def picture():
    figure = Figure((1, 1))
    figure.text(0.1, 0.4, "Words", size=20)
    encoded = re.search('base64,(.*)"', prose.image(figure, "", dpi=50, format="png"))[1]
    return Image.open(io.BytesIO(base64.b64decode(encoded)))


def test_the_books_style_undoes_the_readers():
    with mpl.rc_context():
        style.use()
        plain = picture()
        mpl.rcParams.update(DARK | {"font.family": "serif", "savefig.bbox": "tight"})
        style.use()
        assert picture() == plain


def test_a_plot_ignores_the_readers_style(book):
    write(Path("ring.txt"), "1 2\n2 3\n3 4\n4 1\n")
    for name, settings in [("plain.png", {}), ("dark.png", DARK)]:
        with mpl.rc_context(settings):
            result = aplbook("simulate", "ring.txt", "--seed", "1", "--steps", "5", "--plot", name)
        assert result.exit_code == 0, result.output
    assert Path("dark.png").read_bytes() == Path("plain.png").read_bytes()


@pytest.mark.parametrize("more", [{}, {"figure.facecolor": "none"}, {"savefig.transparent": True}])
def test_a_figure_is_legible_in_a_dark_style_that_was_set_later(more):
    with mpl.rc_context(DARK | more):
        red, _, _, alpha = picture().getextrema()
    assert red == (0, 255)
    assert alpha == (255, 255)


def test_the_books_style_outlasts_the_start_of_jupyters_backend(book):
    code = """%config InlineBackend.rc = {"text.color": "white"}
from aplbook.page import style
style.use()
import matplotlib.pyplot as plt
print(plt.figure().text(0, 0, "a").get_color())"""
    append(book, "02_notes", cell(code))
    assert aplbook("run", "notes").exit_code == 0
    last = nbformat.read("_build/notebooks/02_notes.ipynb", 4).cells[-1]
    assert last.outputs[0].text == "black\n"


@pytest.mark.skipif(os.name != "posix", reason="Windows ends a process with no warning")
@pytest.mark.parametrize("command", ["build --only notes", "run notes"])
def test_sigterm_leaves_no_draft_and_no_kernel(book, command):
    append(book, "02_notes", cell("import time\ntime.sleep(600)"))
    program = f"""import pathlib, lib.paths, aplbook.cli
lib.paths.book_root = lambda: pathlib.Path({str(book.root)!r})
aplbook.cli.main()"""
    arguments = [sys.executable, "-c", program, *command.split()]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        assert "half way" in process.stderr.readline()
        kernels = psutil.Process(process.pid).children()
        process.terminate()
        assert process.wait() == 128 + signal.SIGTERM
    assert kernels
    assert not psutil.wait_procs(kernels, timeout=10)[1]
    assert not list(Path("_build").rglob(".*"))


@pytest.fixture
def out(book, monkeypatch):
    """An earlier build with a file of the user's. New builds skip the chapters and Sphinx."""

    def sphinx(stage, output, **options):
        write(output / "_build" / "html" / "index.html", "the new book")
        write(output / "_build" / "html" / MARKER, "")
        write(output / "_build" / "html" / "mode", str(output.stat().st_mode))

    monkeypatch.setattr(build, "execute", lambda *arguments, **options: {})
    monkeypatch.setattr(build, "_sphinx", sphinx)
    folder = earlier_build()
    write(folder / "CNAME", "mine")
    return folder


def refuse_renames(monkeypatch, blocked, times=100):
    real, refused = os.replace, []

    def replace(source, target):
        if blocked(Path(source), Path(target)) and len(refused) < times:
            refused.append(source)
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(atomic.time, "sleep", lambda seconds: None)


def test_the_book_is_made_in_a_folder_that_others_may_read(out):
    assert aplbook("build").exit_code == 0
    assert (out / "mode").read_text() == str(out.parent.stat().st_mode)


def test_a_folder_that_is_in_use_for_a_moment_is_replaced(out, monkeypatch):
    refuse_renames(monkeypatch, lambda source, target: source == out, times=3)
    assert aplbook("build").exit_code == 0
    assert (out / "index.html").read_text() == "the new book"
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.parametrize(
    "blocked",
    [
        lambda source, target: target.name == "previous",  # a shell is in the old book
        lambda source, target: source.name == target.name == "html",
        lambda source, target: True,
    ],
)
def test_a_folder_that_stays_in_use_costs_neither_book(out, monkeypatch, blocked):
    refuse_renames(monkeypatch, blocked)
    result = aplbook("build")
    assert result.exit_code == 1
    kept = Path(result.stderr.rpartition("The new book is in ")[2].strip())
    assert (kept / "index.html").read_text() == "the new book"
    assert (out / "index.html").read_text() == "the last good book"


def test_a_file_of_the_users_that_cannot_be_moved_is_kept(out, monkeypatch):
    refuse_renames(monkeypatch, lambda source, target: source.name == "CNAME")
    message = aplbook("build").stderr
    (kept,) = out.parent.rglob("CNAME")
    assert str(kept.parent) in message


def test_a_finished_file_is_kept_beside_one_that_stays_in_use(tmp_path, monkeypatch):
    final = tmp_path / "a.ipynb"
    refuse_renames(monkeypatch, lambda source, target: target == final)
    with (
        pytest.raises(PermissionError, match="new-1-a.ipynb"),
        atomic.replacing(final, rescue=True) as temporary,
    ):
        temporary.write_text("an hour's work")
    assert (tmp_path / "new-1-a.ipynb").read_text() == "an hour's work"
