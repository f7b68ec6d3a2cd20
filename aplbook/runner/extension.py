"""The book's Sphinx extension: links to computed figures, buttons, and notebooks to download."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from aplbook.runner import MARKER
from aplbook.runner.plain_notebook import portable
from aplbook.runner.repository import BINDER_NOTEBOOKS, COLAB_BRANCH, SOURCE_ENDING, read_repository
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


def _enable_buttons(app: Sphinx, config: Config) -> None:
    """Ask the theme for the launch, source and issue buttons, if they have somewhere to lead."""
    options = config.html_theme_options
    repository = read_repository(Path(app.srcdir))
    options["repository_url"], options["repository_branch"] = repository or ("", "")
    if repository is None:
        options["launch_buttons"] = {}
        return
    options |= {f"use_{name}_button": True for name in ("repository", "source", "issues")}
    if not repository.url.startswith("https://github.com/"):  # Colab opens notebooks only there
        options["launch_buttons"]["colab_url"] = ""


def _aim_buttons(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """The theme links to the file that Sphinx read, which is neither the source nor the export."""
    branch = app.config.html_theme_options["repository_branch"]
    ending = context.get("page_source_suffix", "")
    read = page + ending
    source = page + app.env.metadata.get(page, {}).get(SOURCE_ENDING, ending)
    exported = f"{page.removeprefix('book/')}.ipynb"
    for group in context["header_buttons"]:
        if group.get("label") not in ("launch-buttons", "source-buttons"):
            continue
        for button in (button for button in group["buttons"] if "url" in button):
            url = button["url"]
            if button["text"] == "Binder":
                url = url.replace(f"/{branch}?", f"/{quote(branch, safe='')}?")
                button["url"] = f"{url.removesuffix(read)}{BINDER_NOTEBOOKS}/{exported}"
            elif button["text"] == "Colab":
                button["url"] = f"{url.removesuffix(f'{branch}/{read}')}{COLAB_BRANCH}/{exported}"
            else:
                button["url"] = url.replace(read, source)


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
    app.connect("config-inited", _enable_buttons)
    app.connect("builder-inited", _mark)
    app.connect("env-get-outdated", _everything_is_outdated)
    app.connect("doctree-read", _register_figures)
    app.connect("doctree-read", _mend_dashes)
    app.connect("html-page-context", _offer_notebook)
    app.connect("html-page-context", _aim_buttons, priority=600)  # after the theme has made them
    app.connect("build-finished", _write_notebooks)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
