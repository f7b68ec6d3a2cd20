"""Turn a chapter into a notebook for plain Jupyter, which knows no MyST."""

import copy
import re
from collections.abc import Callable, Collection, Iterator

import nbformat
import pybtex.database
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from pybtex.richtext import Text

from aplbook.runner.parameters import for_papermill
from aplbook.runner.repository import read_repository
from aplbook.runner.sources import Book, tagged

_LINK = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\((\w+)\.(?:md|ipynb)(#[\w-]+)?\)")
_CITATION = re.compile(r"\{cite(?::(\w+))?\}`([^`]+)`")
_ROLE = re.compile(r"(?<![`\w])\{([a-z:]+)\}`([^`]+)`")
_FENCE = re.compile(
    r"^(?P<fence>`{3,}|:{3,})(?:\{(?P<name>[\w-]+)\})?(?P<title>[^\n`]*)\n"
    r"(?::[\w-]+:.*?\n)*(?P<body>.*?)^(?P=fence)[ \t]*$",
    re.MULTILINE | re.DOTALL,
)
_FIND_LIB = """\
# Say what to do if the book's package is missing.
try:
    from lib import watts_strogatz as _found  # noqa: F401
except ImportError as error:
    if error.name != "lib":
        raise
    cure = (
        "This notebook needs the book's package, `lib`. Install it by running this in a cell:\\n"
        "%pip install {source}"
    )
    if error.path:
        cure = f"Your {{error.path}} hides the book's. Rename your `lib`, or move the notebook."
    raise ImportError(f"{{cure}}\\nThen restart the kernel.") from None"""


def relink(text: str, book: Book, *, absent: Collection[str] = ()) -> str:
    """Point links at the chapters' notebooks; links to `absent` pages become plain text."""

    def link(match: re.Match[str]) -> str:
        words, page, anchor = match[1], match[2], match[3] or ""
        if page in absent:
            return words
        return f"[{words}]({page}.ipynb{anchor})" if page in book.chapters else match[0]

    return _LINK.sub(link, text)


def rewrite_markdown(notebook: NotebookNode, change: Callable[[str], str]) -> None:
    """Apply `change` to the Markdown of `notebook`, both written and computed."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = change(cell.source)
        for output in cell.get("outputs", ()):
            if "text/markdown" in output.get("data", ()):
                output.data["text/markdown"] = change(output.data["text/markdown"])


def portable(
    source: NotebookNode, book: Book, *, solutions: bool = True, outputs: bool = False
) -> NotebookNode:
    """Return a copy of a chapter in plain Markdown, with its own list of references."""
    cells = list(_cells(copy.deepcopy(source), solutions))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(metadata={"kernelspec": kernel, "language_info": {"name": "python"}})
    notebook.cells = cells
    for cell in tagged(notebook, "parameters"):
        cell.source = for_papermill(cell.source)
    code = [number for number, cell in enumerate(cells) if cell.cell_type == "code"]
    if code and not outputs:
        has_parameters = cells[code[0]] in tagged(notebook, "parameters")
        cells.insert(code[0] + has_parameters, _find_lib(book))
    appendix = set(book.pages) - set(book.chapters)
    references = _References(book)

    def plain(text: str) -> str:
        text = _CITATION.sub(references.cite, relink(text, book, absent=appendix))
        return _ROLE.sub(_role, re.sub(r"^\([\w-]+\)=\n", "", text, flags=re.MULTILINE))

    rewrite_markdown(notebook, plain)
    if references.cited:
        cells.append(new_markdown_cell(references.section()))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
        if cell.cell_type == "code":
            cell.source = relink(cell.source, book, absent=appendix)  # links in computed prose
            if {"hide-input", "remove-input", "remove-cell"} & set(cell.metadata.get("tags", ())):
                cell.metadata["jupyter"] = {"source_hidden": True}
            if not outputs:
                cell.outputs, cell.execution_count = [], None
    return nbformat.from_dict(notebook)


def _find_lib(book: Book) -> NotebookNode:
    if repository := read_repository(book.root):
        source = f"git+{repository.url}@{repository.branch}"
    else:
        source = "FOLDER\\nwhere FOLDER is your copy of the book's sources."
    return new_code_cell(_FIND_LIB.format(source=source), metadata={"tags": ["hide-input"]})


def _cells(notebook: NotebookNode, solutions: bool) -> Iterator[NotebookNode]:
    """Give each exercise and each solution a heading; Jupyter folds the cells under one."""
    exercises, in_solution = 0, False
    for cell in notebook.cells:
        if cell.cell_type != "markdown":
            if solutions or not in_solution:
                yield cell
            continue
        for name, title, text in _blocks(cell.source):
            if name == "exercise":
                exercises += 1
                text = f"### Exercise {exercises}{': ' if title else ''}{title}\n\n{text}"
            elif name in ("solution", "solution-start"):
                in_solution = True
                if solutions:
                    folded = {"jp-MarkdownHeadingCollapsed": True}
                    yield new_markdown_cell("#### Solution", metadata=folded)
                else:
                    yield new_code_cell("# Your answer")
            if text.strip() and (solutions or not in_solution):
                yield new_markdown_cell(text.strip())
            if name in ("solution", "solution-end"):
                in_solution = False


def _blocks(markdown: str) -> Iterator[tuple[str, str, str]]:
    """Split Markdown at its directives, into (directive or "", title, plain Markdown)."""
    position = 0
    for match in _FENCE.finditer(markdown):
        name, title = match["name"], match["title"].strip()
        if name is None:  # an ordinary block of code, whatever it quotes
            continue
        yield "", "", markdown[position : match.start()]
        position = match.end()
        body = "\n\n".join(text.strip() for _, _, text in _blocks(match["body"])).strip()
        if name == "math":
            body = f"$$\n{body}\n$$"
        elif name in ("code", "code-block"):
            body = f"```{title}\n{match['body']}```"
        elif body and not name.startswith(("exercise", "solution")):
            lines = [f"**{title or name.capitalize()}**", "", *body.splitlines()]
            body = "\n".join(f"> {line}".rstrip() for line in lines)
        yield name, title, body
    yield "", "", markdown[position:]


def _role(match: re.Match[str]) -> str:
    if match[1] == "math":
        return f"${match[2]}$"
    if worded := re.fullmatch(r"(.+?)\s*<[^<>]+>", match[2]):
        return worded[1]
    return f"`{match[2].lstrip('~')}`"


class _References:
    """Author-year citations, and the list of the works that they name."""

    def __init__(self, book: Book) -> None:
        path = book.folder / "references.bib"
        self.entries = pybtex.database.parse_file(path, "bibtex").entries if path.exists() else {}
        self.cited: set[str] = set()

    def cite(self, match: re.Match[str]) -> str:
        works = []
        for key in map(str.strip, match[2].split(",")):
            if key not in self.entries:
                raise ValueError(f"the citation {key!r} is not in book/references.bib; add it")
            self.cited.add(key)
            names = self._surnames(key)
            authors = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
            works.append((authors, self._field(key, "year")))
        if match[1] == "t":
            return "; ".join(f"{who} ({year})" if year else who for who, year in works)
        return f"({'; '.join(', '.join(filter(None, work)) for work in works)})"

    def section(self) -> str:
        lines = []
        for key in self.cited:
            fields = ("title", "journal", "booktitle", "publisher", "year", "doi")
            parts = [", ".join(self._surnames(key)), *(self._field(key, f) for f in fields)]
            lines.append(f"- {'. '.join(filter(None, parts))}.")
        return "\n".join(["## References", "", *sorted(lines)])

    def _surnames(self, key: str) -> list[str]:
        people = self.entries[key].persons.get("author", ())
        return [_from_latex(" ".join(one.prelast_names + one.last_names)) for one in people]

    def _field(self, key: str, field: str) -> str:
        return _from_latex(self.entries[key].fields.get(field, ""))


def _from_latex(latex: str) -> str:
    return str(Text.from_latex(latex))
