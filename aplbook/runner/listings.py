"""A Sphinx extension: each chapter ends with links to the source of the library code it uses."""

import ast
import html
import inspect
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.highlighting import PygmentsBridge

from lib.paths import PACKAGE

_OURS = {"lib", "network_files", "aplbook"}
_ROOT = PACKAGE.parent  # the checkout or site-packages: the three lie side by side in both


def used(cells: list[str]) -> dict[str, tuple[str, int]]:
    """The file and line of each of our functions, classes and methods that the cells name."""
    parts: list[ast.AST] = []
    for cell in cells:
        with suppress(SyntaxError):  # a cell with IPython's magic
            parts += ast.walk(ast.parse(cell))
    imported, found = _imported(parts), {}
    for name in (ast.unparse(part) for part in parts if isinstance(part, ast.Name | ast.Attribute)):
        first, *rest = name.split(".")
        with suppress(KeyError, AttributeError):
            found[name] = reduce(getattr, rest, imported[first])
    # Which object a method is called on is known only at run time, so go by its name.
    attributes = {part.attr for part in parts if isinstance(part, ast.Attribute)}
    for name, owner in list(found.items()):
        if inspect.isclass(owner):
            found |= {f"{name}.{key}": vars(owner)[key] for key in attributes & set(vars(owner))}
    places = {name: _place(found[name]) for name in sorted(found, key=str.lower)}
    return {name: place for name, place in places.items() if place}


def _imported(parts: list[ast.AST]) -> dict[str, Any]:
    """What the import statements that mention our packages give, found by running them again."""
    imported: dict[str, Any] = {}
    for part in parts:
        if isinstance(part, ast.Import | ast.ImportFrom):
            statement = ast.unparse(part)
            if _OURS.intersection(re.findall(r"\w+", statement)):
                with suppress(ImportError):  # a reader's own module, which only the kernel finds
                    exec(statement, imported)
    return imported


def _place(thing: Any) -> tuple[str, int] | None:
    """The file and line at which a function or class of ours is defined."""
    thing = getattr(thing, "py_func", thing)  # a kernel's own function
    if callable(thing) and str(getattr(thing, "__module__", "")).partition(".")[0] in _OURS:
        with suppress(TypeError, OSError):  # an instance, or a method that Python wrote
            file = Path(str(inspect.getsourcefile(inspect.unwrap(thing)))).resolve()
            return file.relative_to(_ROOT).as_posix(), inspect.getsourcelines(thing)[1]
    return None


def _page(file: str) -> str:
    """A listing's address. Those of `lib` are as in the releases, with no package in them."""
    return f"_lib/{file.removeprefix('lib/').removesuffix('.py')}"


def _read(app: Sphinx, doctree: nodes.document) -> None:
    blocks = doctree.findall(nodes.literal_block)
    cells = [
        block.astext() for block in blocks if block.parent.get("nb_element") == "cell_code_source"
    ]
    if app.env.docname != app.config.root_doc and cells:
        app.env.metadata[app.env.docname]["library"] = used(cells)


def _link(app: Sphinx, doctree: nodes.document, page: str) -> None:
    links = [
        f'<a href="{app.builder.get_relative_uri(page, _page(file))}#line-{line}">'
        f"<code>{html.escape(name)}</code></a>"
        for name, (file, line) in app.env.metadata[page].get("library", {}).items()
    ]
    if links:
        text = f'<p class="apl-sources">The library code on this page: {", ".join(links)}.</p>'
        doctree += nodes.raw("", f"<hr>{text}", format="html")


def _listings(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    pages = app.env.metadata.values()
    for file in sorted({file for page in pages for file, _ in page.get("library", {}).values()}):
        source = (_ROOT / file).read_text(encoding="utf-8")
        code = PygmentsBridge().highlight_block(source, "python", force=True, linespans="line")
        body = f'<h1>{file}</h1><div class="highlight-python notranslate">{code}</div>'
        yield _page(file), {"title": file, "body": body}, "page.html"


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension to Sphinx."""
    app.connect("doctree-read", _read)
    app.connect("doctree-resolved", _link)
    app.connect("html-collect-pages", _listings)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
