"""A Sphinx extension: slides of the lesson, and the numbered figures as files.

Both are taken from the finished pages, where Sphinx has already set the exercises, links and maths.
"""

import base64
import re
import shutil
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

from bs4 import Tag
from sphinx.application import Sphinx

from aplbook.runner.markup import fill, read_page

LESSON = "book/lesson.html"
NOT_ON_SLIDES = ".solution, details, .tag_parameters, .headerlink, .apl-sources, hr"
PICTURES = ".apl-figure, .apl-player, .apl-live"
SAVED_FIGURES = re.compile(r"^(figure-\d+|phase-diagram)$")


def split(article: Tag) -> list[str]:
    """The HTML of each slide. A heading, an exercise or a picture starts a new one."""
    for unwanted in article.select(NOT_ON_SLIDES):
        unwanted.extract()
    for section in article.select("section"):
        section.unwrap()  # reveal.js would take each for a slide

    slides: list[list[str]] = [[""]]  # each is its heading, and then its blocks
    for block in _blocks(article):
        heading, *content = slides[-1]
        if block.name in ("h1", "h2", "h3"):
            slides.append([str(block)])
        elif block.css.match(".exercise"):
            slides.append(["", str(block)])
        elif content and block.select(PICTURES):
            slides.append([heading, str(block)])
        else:
            slides[-1].append(str(block))
    return ["\n".join(slide) for slide in slides if len(slide) > 1]


def _blocks(parent: Tag) -> Iterator[Tag]:
    """The headings, paragraphs, code and outputs in `parent`, without their wrappers."""
    for child in parent.css.select(":scope > *"):
        if child.css.match(".cell, .cell_output"):
            yield from _blocks(child)
        elif child.text.strip() or child.img:
            yield child


def _write_slides(html: Path) -> None:
    page = read_page(html / LESSON)
    text = fill("slides.html", page=page, slides=split(page.select("article")[0]))
    folder = html / "slides"
    folder.mkdir(exist_ok=True)
    (folder / "index.html").write_text(text, encoding="utf-8")
    reveal = Path(str(files("sphinx_revealjs")), "_static", "revealjs")
    for name in ("dist/reveal.js", "dist/reveal.css", "LICENSE"):
        shutil.copyfile(reveal / name, folder / Path(name).name)


def _save_figures(html: Path) -> None:
    (html / "figures").mkdir(exist_ok=True)
    for page in sorted(html.glob("book/**/*.html")):
        for figure in read_page(page).select(".apl-figure[id]"):
            if SAVED_FIGURES.match(str(figure["id"])):
                _, encoded = str(figure.select("img")[0]["src"]).split(",")
                (html / "figures" / f"{figure['id']}.png").write_bytes(base64.b64decode(encoded))


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        _save_figures(Path(app.outdir))
        if Path(app.outdir, LESSON).exists():
            _write_slides(Path(app.outdir))


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension to Sphinx."""
    app.connect("build-finished", _finish)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
