"""The book's Sphinx extension: links to computed figures, and notebooks to download."""

import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from aplbook.runner import MARKER
from aplbook.runner.plain_notebook import portable
from aplbook.runner.repository import aim_buttons, enable_buttons
from aplbook.runner.sources import Book


def _everything_is_outdated(app: Sphinx, env: BuildEnvironment, *_: object) -> list[str]:
    """Sphinx cannot see that a change to lib or to the stored results changes a page."""
    return sorted(env.found_docs)


def _register_figures(app: Sphinx, doctree: nodes.document) -> None:
    """Let `page.md#anchor` name a figure, as it can name a heading."""
    slugs = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
    for raw in doctree.findall(nodes.raw):
        if figure := re.match(r'<div class="apl-\w+" id="([\w-]+)"', raw.astext()):
            slugs[figure[1]] = (raw.line, figure[1], figure[1].replace("-", " ").capitalize())


def _mend_dashes(app: Sphinx, doctree: nodes.document) -> None:
    """With smart quotes off, Sphinx leaves two hyphens between a parameter and its meaning."""
    for field in doctree.findall(nodes.field_body):
        for text in list(field.findall(nodes.Text)):
            if " -- " in text:
                text.parent.replace(text, nodes.Text(text.replace(" -- ", " \N{EN DASH} ")))


def _offer_notebook(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Give a chapter in Markdown the download button that the theme gives only to an .ipynb."""
    if "kernelspec" in app.env.metadata.get(page, {}) and context["page_source_suffix"] == ".md":
        context["ipynb_source"] = f"{page}.ipynb"


def _write_notebooks(app: Sphinx, error: Exception | None) -> None:
    """Put a notebook that works outside the book behind each download button."""
    if error is not None or app.builder.format != "html":
        return
    book = Book(Path(app.srcdir))
    for chapter in book.chapters:
        try:
            notebook = portable(book.notebook(chapter), book, page=chapter)
        except ValueError as problem:
            logging.getLogger(__name__).warning("%s: %s", chapter, problem)
        else:
            download = Path(app.outdir, "_sources", f"{book.documents[chapter]}.ipynb")
            nbformat.write(notebook, download)


def _mark(app: Sphinx) -> None:
    Path(app.outdir).mkdir(parents=True, exist_ok=True)
    Path(app.outdir, MARKER).write_text("`aplbook build` may replace this folder.\n", "utf-8")
    Path(app.outdir, ".nojekyll").touch()  # or Pages, served from a branch, drops _static


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension to Sphinx."""
    app.connect("config-inited", enable_buttons)
    app.connect("builder-inited", _mark)
    app.connect("env-get-outdated", _everything_is_outdated)
    app.connect("doctree-read", _register_figures)
    app.connect("doctree-read", _mend_dashes)
    app.connect("html-page-context", _offer_notebook)
    app.connect("html-page-context", aim_buttons, priority=600)  # after the theme has made them
    app.connect("build-finished", _write_notebooks)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
