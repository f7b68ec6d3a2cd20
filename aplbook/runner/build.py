"""Build the HTML book in a staging folder, and publish it only when all of it is good."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode

from aplbook.runner import MARKER
from aplbook.runner.execute import Report, execute
from aplbook.runner.plain_notebook import relink, rewrite_markdown
from aplbook.runner.repository import read_repository
from aplbook.runner.sources import Book, Values


def build(
    book: Book,
    values: Mapping[str, Values],
    out: Path,
    *,
    only: Collection[str] = (),
    jobs: int,
    report: Report,
) -> None:
    """Execute the chapters in `values`, and put the book in `out`.

    With `only`, the other pages are left blank and Sphinx's warnings do not fail the build.
    """
    out = out.resolve()
    read_repository(book.root)  # a mistake there should not wait for the chapters
    _check_replaceable(out)
    blank = [page for page in book.pages if only and page not in only]
    if "bibliography" in blank and (book.folder / "bibliography.md").exists():
        blank.remove("bibliography")  # citations need it
    for page in book.pages:
        if page not in blank and not (book.folder / f"{page}.md").exists():
            raise ValueError(f"_toc.yml lists book/{page}.md, which does not exist")
    out.parent.mkdir(parents=True, exist_ok=True)
    # Beside `out`, so that publishing is a rename and an unwritable place fails at once.
    with tempfile.TemporaryDirectory(prefix=".aplbook-", dir=out.parent) as beside:
        notebooks = execute(book, values, jobs=jobs, report=report)
        report("Writing the pages")
        with tempfile.TemporaryDirectory() as stage:
            _stage(book, notebooks, blank, Path(stage))
            _sphinx(Path(stage), Path(beside), strict=not only, report=report)
        _check_replaceable(out)
        _publish(Path(beside, "_build", "html"), out, Path(beside, "previous"))


def _check_replaceable(out: Path) -> None:
    if out.exists() and not (out.is_dir() and ((out / MARKER).exists() or not any(out.iterdir()))):
        raise ValueError(f"{out} exists and is not a built book; give --out a new or empty folder")


def _stage(
    book: Book, notebooks: Mapping[str, NotebookNode], blank: Collection[str], stage: Path
) -> None:
    config = yaml.safe_load((book.root / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    (stage / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    shutil.copyfile(book.root / "_toc.yml", stage / "_toc.yml")
    # File by file, because copytree would copy the modes of a read-only installation too.
    for path in book.folder.rglob("*"):
        if (
            path.suffix not in (".md", ".ipynb")
            and not path.name.startswith(".")
            and path.is_file()
        ):
            copy = stage / path.relative_to(book.root)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
    (stage / "book").mkdir(exist_ok=True)

    def linked(text: str) -> str:
        return relink(text, book, absent=blank)

    for page in book.pages:
        target = stage / "book" / f"{page}.md"
        if page in blank:
            target.write_text(f"# {page}\n\nThis preview leaves the page out.\n", encoding="utf-8")
        elif page in notebooks:
            rewrite_markdown(notebooks[page], linked)
            nbformat.write(notebooks[page], target.with_suffix(".ipynb"))
        else:
            text = (book.folder / target.name).read_text(encoding="utf-8")
            target.write_text(linked(text), encoding="utf-8")


def _sphinx(stage: Path, output: Path, *, strict: bool, report: Report) -> None:
    jupyter_book = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]
    options = ["-n", "-q", *(["-W", "--keep-going"] if strict else [])]
    result = subprocess.run(
        [*jupyter_book, "build", str(stage), "--path-output", str(output), *options],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
    )
    messages = re.sub(r"\x1b\[[0-9;]*m", "", result.stderr).replace(f"{stage}{os.sep}", "")
    if result.returncode:
        raise ValueError(f"the pages could not be written:\n{messages.strip()}")
    if messages.strip():
        report(messages.strip())


def _publish(built: Path, out: Path, previous: Path) -> None:
    if not out.exists():
        built.rename(out)
        return
    out.rename(previous)
    try:
        built.rename(out)
    except BaseException:
        previous.rename(out)
        raise
    # What the user keeps beside the book, such as a .git for publishing it, stays.
    for entry in list(previous.iterdir()):
        if not (out / entry.name).exists() and entry.name not in ("_images", "_downloads"):
            entry.rename(out / entry.name)
