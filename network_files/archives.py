"""Zip files: take out the one network, or turn a workbook's sheet into CSV."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import PurePosixPath
from typing import Any

from network_files import problems
from network_files.cells import split_table
from network_files.headers import named_ends, paired_ends
from network_files.parsed_network import ParsedNetwork
from network_files.problems import NetworkFileError, check_depth, check_size, shown, typed
from network_files.text import CHUNK, gunzip, measure, read_text
from network_files.xml_graph import safe_parser

HIDDEN = re.compile(r"(?:^|/)(?:\.|__MACOSX/)|/$")
BESIDE = re.compile(
    r"(?i)(?:read.?me|licen[cs]e|copying|citation|meta|ent\.).*|.*\.(?:md|pdf|html?|png|jpe?g|bib|py|r)"
)
NODE_TABLE = re.compile(r"(?i)nodes|vertices|labels|features|attributes")
PROSE = re.compile(rb"(?m)^[^#%\t\n]*? (?:the|of|and|is|are|in|from|by) [^\t\n]*[a-z]{2}[.:]\s")
NETZSCHLEUDER = {"edges.csv", "nodes.csv", "gprops.csv"}  # what each zip of that catalogue holds
MOST_ROWS = 2**20  # in a sheet of Excel's


@contextmanager
def damaged(what: str) -> Iterator[None]:
    """Put what a library raises on a damaged file, which can be anything, in our words."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except NetworkFileError:
        raise
    except Exception as error:
        raise NetworkFileError(f"the {what} is damaged or cut short: {shown(str(error))}") from None


def unpack(data: bytes, name: str, parsed: ParsedNetwork, inner: bool = False) -> tuple[bytes, str]:
    """Return the content and the name of the network in `data`, which may be all of it."""
    data = gunzip(data)
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return data, name
    with damaged("zip or workbook"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_members(archive)
        names = [each for each in archive.namelist() if not HIDDEN.search(each)]
        if "xl/workbook.xml" in names:
            for member in archive.namelist():
                with archive.open(member) as file:
                    if re.match(rb"\W{0,4}<", file.peek(9)):  # type: ignore[attr-defined]
                        _check_markup(file)
            parsed.options.delimiter, parsed.options.encoding = ",", "utf-8"
            return _sheet(data, parsed), "sheet.csv"
        if "mimetype" in names or (names and all(each.endswith(".npy") for each in names)):
            return data, name  # an OpenDocument sheet or an npz, which is a format of its own
        if inner:
            raise NetworkFileError("this is a zip within a zip; unpack it first")
        likely = [each for each in names if not BESIDE.fullmatch(PurePosixPath(each).name)]
        likely = [each for each in likely if not _is_prose(archive, each)] or likely
        files = {PurePosixPath(each).name: each for each in likely}
        unasked = parsed.options.part is None and parsed.options.format in (None, "edges")
        if unasked and len(likely) == 3 and files.keys() == NETZSCHLEUDER:
            _declare_nodes(archive.read(files["nodes.csv"]), parsed)
            parsed.options.format = "edges"
            parsed.unread.add("the file 'gprops.csv'")
            return archive.read(files["edges.csv"]), "edges.csv"
        if len(likely) == 2 and any("edge" in each.lower() for each in likely):
            likely = [each for each in likely if not NODE_TABLE.search(PurePosixPath(each).name)]
        name = parsed.pick(names, likely, "file")
        return unpack(archive.read(name), name, parsed, inner=True)


def _declare_nodes(data: bytes, parsed: ParsedNetwork) -> None:
    """Read Netzschleuder's nodes.csv, which lists every node, even one with no edge.

    Under a header such as `# index, name, _pos`, a row is `0,ash,"array([0.5, 1.0])"`.
    """
    try:
        table = split_table(read_text(data, parsed.options.encoding, parsed.notices), ",", False)
        titles = table.rows[0][1:] if table.rows else ()
        parsed.label_key = "label" if "label" in titles else "name"
        for (index, *cells), line in zip(table.rows[1:], table.lines[1:], strict=True):
            texts = {title: cell for title, cell in zip(titles, cells, strict=False) if cell}
            place = re.findall(r"[-+.\d][-+.\de]*", texts.pop("_pos", ""))
            values = {k: v if k in ("label", "name") else typed(v) for k, v in texts.items()}
            parsed.add_node(index, line, values)
            parsed.add_look(index, dict(zip("xyz", place, strict=False)))
    except NetworkFileError as error:
        raise NetworkFileError(f"nodes.csv: {error}; or pass --part edges.csv") from None


def _check_members(archive: zipfile.ZipFile) -> None:
    """Refuse a zip that cannot be read, or that would unpack to more than the limit."""
    check_size(sum(member.file_size for member in archive.infolist()))
    size = 0
    for member in archive.infolist():
        if member.flag_bits & 1 or member.compress_type not in (0, zipfile.ZIP_DEFLATED):
            raise NetworkFileError("the zip is encrypted or unusually packed; unpack it first")
        member.file_size = problems.MAX_BYTES + 1  # the declared size may be false
        with archive.open(member) as file:
            size = measure(file, size)


def _is_prose(archive: zipfile.ZipFile, name: str) -> bool:
    with archive.open(name) as file:
        return name.lower().endswith(".txt") and bool(PROSE.search(file.read(1000) + b"\n"))


def _check_markup(file: Any) -> None:
    """Hold a workbook's XML to the limits before openpyxl, which has none, reads it."""
    tags = sum(chunk.count(b"<") for chunk in iter(lambda: file.read(CHUNK), b""))
    if tags > 2 * problems.MAX_EDGES:
        raise NetworkFileError("the workbook has more cells than the limit; save the sheet as CSV")
    file.seek(0)
    depth = 0

    def step(change: int) -> None:
        nonlocal depth
        check_depth(depth := depth + change)

    parser = safe_parser()
    parser.StartElementHandler = lambda *_: step(1)
    parser.EndElementHandler = lambda _: step(-1)
    parser.ParseFile(file)


def _sheet(data: bytes, parsed: ParsedNetwork) -> bytes:
    """Choose the sheet that holds the network, and return it as CSV."""
    import openpyxl  # slow to import, and seldom needed

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    tops = {sheet.title: list(islice(_rows(sheet), 200)) for sheet in book.worksheets}
    filled = [title for title, rows in tops.items() if any(rows)]
    likely = [
        title
        for title in filled
        if any(named_ends(row) for row in tops[title][:30]) or paired_ends(tops[title][0])
    ]
    title = parsed.pick(filled, likely, "sheet")
    # A table that begins at C3 has a margin of two blank columns.
    margin = min(next(i for i, cell in enumerate(row) if cell) for row in tops[title] if row)
    width = max(map(len, tops[title]))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in _rows(book[title]):
        if row:
            row += [""] * (width - len(row))
        writer.writerow(row if any(row[:margin]) else row[margin:])
        check_size(text.tell())
    return text.getvalue().encode()


def _rows(sheet: Any) -> Iterator[list[str]]:
    """Yield a sheet's rows as text, without the blank cells at their ends."""
    sheet.reset_dimensions()  # they are often wrong
    cells = 0
    for count, values in enumerate(sheet.values, 1):
        cells += len(values)
        if count > MOST_ROWS or cells > 2 * problems.MAX_EDGES:
            raise NetworkFileError(
                "the sheet has more rows or cells than the limit; save it as CSV"
            )
        row = [_cell_text(value) for value in values]
        while row and not row[-1]:
            row.pop()
        yield row


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return str(value).removesuffix(".0")  # a sheet may store the label 7 as 7.0
    return "" if value is None else str(value)
