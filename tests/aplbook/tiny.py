"""Copy the small book in tiny_book/, change it and run commands on it."""

import shutil
from pathlib import Path

import yaml
from bs4 import BeautifulSoup
from click.testing import CliRunner

from aplbook.cli import main
from aplbook.runner import MARKER
from aplbook.runner.sources import Book
from lib import paths

CHECKOUT = Path(__file__).parents[2]


def make_book(root):
    shutil.copytree(Path(__file__).with_name("tiny_book"), root)
    shutil.copytree(CHECKOUT / "book" / "_static", root / "book" / "_static")
    shutil.copy(CHECKOUT / "_config.yml", root)
    give_address(Book(root), "")  # whatever address this copy of the book has
    return Book(root)


def enter_book(folder, monkeypatch):
    book = make_book(folder / "source")
    monkeypatch.setattr(paths, "book_root", lambda: book.root)
    (folder / "work").mkdir()
    monkeypatch.chdir(folder / "work")
    return book


def aplbook(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def append(book, page, text):
    with (book.folder / f"{page}.md").open("a") as file:
        file.write(f"\n{text}\n")


def cell(code):
    return f"```{{code-cell}} ipython3\n{code}\n```"


def earlier_build():
    out = Path("_build/html")
    out.mkdir(parents=True)
    (out / MARKER).touch()
    (out / "index.html").write_text("the last good book")
    return out.resolve()


def page(html, name):
    return BeautifulSoup((html / "book" / f"{name}.html").read_text(), "html.parser").article


def give_address(book, url, branch="main"):
    config = yaml.safe_load((book.root / "_config.yml").read_text())
    config["repository"] = {"url": url, "branch": branch}
    (book.root / "_config.yml").write_text(yaml.safe_dump(config))
