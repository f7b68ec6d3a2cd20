"""Turn a chapter into a notebook for plain Jupyter or Colab, which know no MyST."""

import copy
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from aplbook.runner import myst
from aplbook.runner.links import relink, rewrite_markdown
from aplbook.runner.parameters import for_papermill
from aplbook.runner.references import References
from aplbook.runner.repository import read_repository
from aplbook.runner.sources import Book, tags

_FOLDED = {"hide-input", "hide-cell", "remove-input", "remove-cell"}
_FIRST_CELL = Path(__file__).with_name("first_cell")  # its code, with SOURCE for what pip installs


def portable(
    source: NotebookNode,
    book: Book,
    *,
    page: str = "",
    solutions: bool = True,
    outputs: bool = False,
) -> NotebookNode:
    """Return a copy of the chapter `page` in plain Markdown, with its own list of references."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(metadata={"kernelspec": kernel, "language_info": {"name": "python"}})
    notebook.cells = cells = list(_with_exercises(copy.deepcopy(source), solutions))
    code = [cell for cell in cells if cell.cell_type == "code"]
    if code and not outputs:
        code.insert(0, _first_cell(book))
        cells.insert(cells.index(code[1]), code[0])

    appendix = set(book.pages) - set(book.chapters)
    references = References(book)

    def linked(text: str) -> str:
        return relink(text, book, page=page, absent=appendix, exported=True)

    rewrite_markdown(notebook, lambda text: myst.without_roles(references.spell_out(linked(text))))
    if references.cited:
        cells.append(new_markdown_cell(references.section()))
    for cell in code:
        if "parameters" in tags(cell):
            cell.source = for_papermill(cell.source)
        else:
            cell.source = linked(cell.source)  # for the links in computed prose
            _fold(cell)
        if not outputs:
            cell.outputs, cell.execution_count = [], None
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    return nbformat.from_dict(notebook)


def _first_cell(book: Book) -> NotebookNode:
    """A cell that installs the package on Colab, and elsewhere says what to do if it is missing."""
    name, code = "Find the book's package", (_FIRST_CELL / "find_lib.txt").read_text("utf-8")
    source = "FOLDER\\nwhere FOLDER is your copy of the book's sources."
    if repository := read_repository(book.root):
        source = f"git+{repository.url}@{repository.branch}"
        name += ", or install it on Colab"
        code = (_FIRST_CELL / "install_on_colab.txt").read_text("utf-8") + code
    metadata = {"tags": ["hide-input"], "mystnb": {"code_prompt_show": name}}
    return new_code_cell(code.replace("SOURCE", source).strip(), metadata=metadata)


def _fold(cell: NotebookNode) -> None:
    """Fold the code that the book folds or leaves out, under a name."""
    if _FOLDED.isdisjoint(tags(cell)):
        return
    name = cell.metadata.pop("mystnb", {}).get("code_prompt_show", "Code for what follows")
    if "exercise-check" in tags(cell):
        name = "Run this cell to check your answer"
        # Only the built book leaves it out. Other tools would obey the tag too.
        cell.metadata["tags"] = [tag for tag in tags(cell) if tag != "remove-cell"]
    # Jupyter shows the first line of a folded cell, and Colab shows the title of a form.
    if not cell.source.startswith("%%"):  # a cell magic has to come first
        cell.source = f"# @title {name}\n{cell.source}"
    cell.metadata["cellView"] = "form"
    cell.metadata["jupyter"] = {"source_hidden": True}


def _with_exercises(notebook: NotebookNode, solutions: bool) -> Iterator[NotebookNode]:
    """The cells, with a heading on each exercise, and its solution or a place for an answer."""
    exercises, title, has_starter = 0, "", False
    solution: list[NotebookNode] | None = None  # the cells of the solution that is being read
    for directive, words, cell in _pieces(notebook):
        if directive in ("exercise", "exercise-start"):
            exercises, title, has_starter = exercises + 1, words, False
            heading = f"Exercise {exercises}: {title}" if title else f"Exercise {exercises}"
            cell.source = f"### {heading}\n\n{cell.source}".strip()
        elif directive in ("solution", "solution-start"):
            solution = []
        elif "exercise-starter" in tags(cell):
            has_starter = True
        elif "exercise-check" in tags(cell) and solutions:
            # Without a heading of its own, the check would be folded away with the solution.
            yield new_markdown_cell(
                "#### Check\n\nIt tries what ran last: your cell or the solution."
            )

        if cell.source:  # the directives that open and close a solution have no text
            if solution is None:
                yield cell
            else:
                solution.append(cell)

        if directive in ("solution", "solution-end") and solution is not None:
            if solutions:
                yield new_markdown_cell(
                    "#### Solution", metadata={"jp-MarkdownHeadingCollapsed": True}
                )
                yield from solution
            elif not has_starter:
                yield _place_for_answer(title, solution)
            solution = None
    if solution is not None:
        raise ValueError(f"the solution of exercise {exercises} has no {{solution-end}}; add one")


def _pieces(notebook: NotebookNode) -> Iterator[tuple[str, str, NotebookNode]]:
    """The cells, split so that each directive has its own, as (directive or "", title, cell)."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            for directive, title, text in myst.blocks(cell.source):
                if directive or text.strip():
                    piece = new_markdown_cell(text.strip())
                    if "attachment:" in text:  # a picture that was pasted into a notebook
                        piece.attachments = cell.get("attachments", {})
                    yield directive, title, piece
        else:
            yield "", "", cell


def _place_for_answer(title: str, solution: list[NotebookNode]) -> NotebookNode:
    has_code = any(cell.cell_type == "code" for cell in solution)
    if has_code and "proof" not in title.lower():
        return new_code_cell("# Your answer")
    return new_markdown_cell("*Your answer, in words: double-click here to write it.*")
