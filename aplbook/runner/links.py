"""Keep the links between pages working once the chapters have become notebooks."""

import posixpath
import re
from collections.abc import Callable, Collection

from nbformat import NotebookNode

from aplbook.runner.sources import Book

_LINK = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\(([\w./-]+)\.(?:md|ipynb|rst)(#[\w-]+)?\)")


def relink(
    text: str, book: Book, *, page: str = "", absent: Collection[str] = (), exported: bool = False
) -> str:
    """Point the links of `page` at the chapters' notebooks; links to `absent` pages become words.

    Notebooks that are `exported` lie under their pages' names, and not where the sources lie.
    """
    folder = posixpath.dirname(book.documents.get(page, "book/"))
    page_of = {document: name for name, document in book.documents.items()}

    def link(match: re.Match[str]) -> str:
        words, path, anchor = match[1], match[2], match[3] or ""
        # A path that starts with a slash is counted from the book's root.
        target = page_of.get(posixpath.normpath(posixpath.join(folder, path)).lstrip("/"))
        if target in absent:
            return words
        if target is None or target not in book.chapters:
            return match[0]
        if exported:
            path = posixpath.relpath(f"/{target}", posixpath.dirname(f"/{page}"))
        return f"[{words}]({path}.ipynb{anchor})"

    return _LINK.sub(link, text)


def rewrite_markdown(notebook: NotebookNode, change: Callable[[str], str]) -> None:
    """Apply `change` to the Markdown of `notebook`, both written and computed."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = change(cell.source)
        for output in cell.get("outputs", ()):
            if "text/markdown" in output.get("data", ()):
                output.data["text/markdown"] = change(output.data["text/markdown"])
