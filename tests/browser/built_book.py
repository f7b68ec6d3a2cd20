"""The built book under test: the one in _build/html, or in the folder that APLBOOK_HTML names."""

import functools
import os
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

CHECKOUT = Path(__file__).parents[2]
HTML = Path(os.environ.get("APLBOOK_HTML", CHECKOUT / "_build" / "html")).resolve()
PAGES = sorted((HTML / "book").glob("*.html"))
LANDING = HTML / "book" / "index.html"
if not PAGES:
    pytest.fail(f"there is no book in {HTML}; run `make book` first", pytrace=False)


@functools.cache
def soup(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def pages(having="article"):
    paths = [path for path in PAGES if soup(path).select_one(having)]
    assert paths, f"no page has {having}"
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)
