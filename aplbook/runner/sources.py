"""The book's sources: its pages, their parameters and the presets."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import jupytext
import yaml
from nbformat import NotebookNode

from aplbook.runner import parameters
from aplbook.runner.parameters import Parameter, unknown

Values = dict[str, Any]


def tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    """The cells of `notebook` that carry `tag`."""
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def set_values(notebook: NotebookNode, values: Values) -> None:
    """Write `values` into the `parameters` cell, so that a reader sees each name once."""
    for cell in tagged(notebook, "parameters"):
        cell.source = parameters.rewrite(cell.source, values)


class Book:
    """The folder that holds `_config.yml`, `_toc.yml` and `book/`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / "book"

    @cached_property
    def pages(self) -> list[str]:
        """The names of all pages, in reading order."""

        def files(entry: Mapping[str, Any]) -> Iterator[str]:
            yield from (Path(entry[key]).name for key in ("root", "file") if key in entry)
            for key in ("parts", "chapters", "sections"):
                for child in entry.get(key, ()):
                    yield from files(child)

        return list(files(yaml.safe_load((self.root / "_toc.yml").read_text(encoding="utf-8"))))

    @cached_property
    def chapters(self) -> list[str]:
        """The pages that have code to run."""
        return [page for page in self.pages if self._has_kernel(page)]

    def _has_kernel(self, page: str) -> bool:
        if (self.folder / f"{page}.ipynb").is_file():
            return True
        path = self.folder / f"{page}.md"
        text = path.read_text(encoding="utf-8") if path.is_file() else ""
        return text.startswith("---") and "\nkernelspec:" in text.split("\n---")[0]

    def find(self, name: str, among: Iterable[str] | None = None) -> str:
        """The chapter that `name` means: `03_annealing`, its file, `annealing` or `3`."""
        names = {}
        for page in self.chapters if among is None else among:
            names[page] = page
            if numbered := re.fullmatch(r"(\d+)_(.+)", page):
                names |= dict.fromkeys([numbered[1], str(int(numbered[1])), numbered[2]], page)
        stem = Path(name).name.removesuffix(".md").removesuffix(".ipynb")
        if stem not in names:
            raise unknown("chapter", name, set(names.values()))
        return names[stem]

    def notebook(self, chapter: str) -> NotebookNode:
        """Read a chapter afresh."""
        executed = self.folder / f"{chapter}.ipynb"
        return jupytext.read(executed if executed.is_file() else executed.with_suffix(".md"))

    def parameters(self, chapter: str) -> dict[str, Parameter]:
        """The parameters of a chapter, by name."""
        cells = tagged(self.notebook(chapter), "parameters")
        try:
            if len(cells) > 1:
                raise ValueError("several cells have the tag 'parameters'; keep one")
            return parameters.read(cells[0].source) if cells else {}
        except (ValueError, SyntaxError) as error:
            raise ValueError(f"{chapter}: {error}") from None

    def values(
        self, chapters: Iterable[str], preset: str | None, given: Iterable[tuple[str, str]]
    ) -> dict[str, Values]:
        """Check a preset and `-p` pairs, and return the typed values for each of `chapters`.

        A pair beats the preset, and a value for one chapter beats a value for all of them.
        """
        known = {chapter: self.parameters(chapter) for chapter in chapters}
        texts: dict[str, Values] = {chapter: {} for chapter in known}
        if preset is not None:
            path = self._preset_path(preset)
            try:
                for chapter, values in self._read_preset(path, known).items():
                    texts[chapter] |= values
            except ValueError as error:
                raise ValueError(f"preset {path.name}: {error}") from None
        for scoped, text in sorted(given, key=lambda pair: "." in pair[0]):
            scope, _, name = scoped.rpartition(".")
            within = [self.find(scope, known)] if scope else list(known)
            takers = [chapter for chapter in within if name in known[chapter]]
            if not takers:
                raise unknown("parameter", name, {n for chapter in within for n in known[chapter]})
            for chapter in takers:
                texts[chapter][name] = text
        return {chapter: _typed(chapter, known[chapter], texts[chapter]) for chapter in known}

    def _preset_path(self, preset: str) -> Path:
        shipped = {path.stem: path for path in (self.folder / "presets").glob("*.yml")}
        if preset in shipped:
            return shipped[preset]
        if Path(preset).is_file():
            return Path(preset)
        if Path(preset).stem != preset:
            raise ValueError(f"no preset file {preset!r}; give a path or one of {sorted(shipped)}")
        raise unknown("preset", preset, shipped)

    def _read_preset(
        self, path: Path, known: Mapping[str, Mapping[str, Parameter]]
    ) -> dict[str, Values]:
        try:
            # Every value stays text, as on the command line: YAML's own guesses are often wrong.
            content = _mapping(yaml.load(path.read_bytes(), yaml.BaseLoader), "the file")
        except yaml.YAMLError as error:
            raise ValueError(f"not valid YAML: {' '.join(str(error).split())}") from None
        for section in content.keys() - {"all", "chapters"}:
            raise unknown("section", section, ["all", "chapters"])

        shared = _mapping(content.get("all"), "all")
        names = {name for chapter in known for name in known[chapter]}
        if shared.keys() - names:  # other chapters are read only when they have to be
            names = {name for chapter in self.chapters for name in self.parameters(chapter)}
        for name in shared.keys() - names:
            raise unknown("parameter", name, names)

        values = {c: {n: text for n, text in shared.items() if n in known[c]} for c in known}
        for key, section in _mapping(content.get("chapters"), "chapters").items():
            chapter, own = self.find(key, self.pages), _mapping(section, key)
            if chapter in known:
                values[chapter] |= own
            elif chapter not in self.chapters and (self.folder / f"{chapter}.md").exists():
                raise ValueError(f"{chapter} has no code, so it takes no parameters")
        for chapter in known:
            _typed(chapter, known[chapter], values[chapter])
        return values


def _mapping(content: object, where: str) -> Values:
    if content and not isinstance(content, dict):
        raise ValueError(f"{where} must hold lines of the form NAME: VALUE")
    return content if isinstance(content, dict) else {}


def _typed(chapter: str, known: Mapping[str, Parameter], texts: Values) -> Values:
    try:
        for name in texts.keys() - known.keys():
            raise unknown("parameter", name, known)
        return {name: known[name].convert(text) for name, text in texts.items()}
    except ValueError as error:
        raise ValueError(f"{chapter}: {error}") from None
