"""Adjacency matrices in text, with labels above, beside, both or neither."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from network_files.cells import Row, Table
from network_files.headers import named_ends, paired_ends
from network_files.pajek import fold_matrix
from network_files.parsed_network import ParsedNetwork
from network_files.problems import Doubt, NetworkFileError, at, count, number, shown, typed

WORDS = {"": 0.0, "-": 0.0, ".": 0.0, "false": 0.0, "true": 1.0}
MISSING = ("na", "nan", "n/a", "#n/a", "<na>", "null", "none")
TWO_MODE = {"--two-mode": "its rows and columns are two kinds of node"}


@dataclass
class Matrix:
    """A block of a table, and the labels around it."""

    body: list[Row]
    lines: list[int]
    above: Sequence[str] | None
    beside: Sequence[str] | None


def find_matrix(table: Table, header: bool | None, certain: bool) -> Matrix | None:
    """Return the table as a matrix if it is one. `certain` says that it is no edge list."""
    rows, width = table.rows, table.width
    if not width - 1 <= len(rows) <= width + 1:
        return None
    if all(len(row) == width and not row[-1] for row in rows):  # a delimiter ends each line
        rows, width = [row[:-1] for row in rows], width - 1
    for top, side in ((1, 1), (0, 0), (1, 0), (0, 1)):
        size = width - side
        if size < 2 or len(rows) - top != size or header is (not top):
            continue
        if any(len(row) != width for row in rows[top:]) or len(rows[0]) not in (size, width):
            continue
        matrix = Matrix(
            [row[side:] for row in rows[top:]],
            table.lines[top:],
            rows[0][-size:] if top else None,
            [row[0] for row in rows[top:]] if side else None,
        )
        if _has_labels(matrix, rows[0], bool(header)) and (certain or _is_matrix(matrix)):
            return matrix
    return None


def two_mode_matrix(table: Table, header: bool | None) -> Matrix | None:
    """Return the table as a matrix whose rows and columns are different nodes, if it could be."""
    rows, width = table.rows, table.width
    if len(rows) < 2 or width < 3 or any(len(row) != width for row in rows[1:]):
        return None
    if len(rows) > 200 and not two_mode_matrix(Table(table.delimiter, rows[:200]), header):
        return None  # a long edge list is spared the rest
    corner = len(rows[0]) == width - 1 or (not rows[0][0] and all(rows[0][1:]))
    top = int(corner or any(entry(cell) is None for cell in rows[0][1:]))
    top = top if header is None else int(header)
    if len(rows[0]) != width and not (top and corner):
        return None
    first = table.column(0)[top:]
    distinct = len(set(first)) == len(first)
    words = any(entry(cell) is None for cell in first)
    side = int(distinct and (words or bool(top and corner) or len(first) > 2))
    if words and not side:
        return None
    body = [row[side:] for row in rows[top:]]
    values = {entry(cell) for cell in set().union(*body)}
    leading = {entry(row[0]) for row in body}
    if None in values or (top and named_ends(rows[0])):
        return None
    if values == {0, 1} and (len(leading) == 2 or width > 3) or (words and 0 in values):
        pass
    elif width < 4 or 3 * sum(not entry(cell) for row in body for cell in row) < len(body) * (
        width - 1
    ):
        return None
    if not (words or corner) and not values <= {0, 1}:
        side, body = 0, rows[top:]
    above = rows[0][side - width :] if top else None
    return Matrix(body, table.lines[top:], above, first if side else None)


def parse_matrix(matrix: Matrix, parsed: ParsedNetwork) -> None:
    """Read every cell that holds a finite number other than zero as an edge."""
    counted = [str(i) for i in range(max(len(matrix.body), len(matrix.body[0])))]
    columns: Sequence[str]
    if parsed.options.two_mode:
        names, columns = parsed.name_sides(
            matrix.beside or counted[: len(matrix.body)],
            matrix.above or counted[: len(matrix.body[0])],
        )
    else:
        names = list(matrix.beside or matrix.above or counted)
        columns = matrix.above if matrix.above and set(matrix.above) == set(names) else names
        if matrix.above and columns is not matrix.above and not _made_up(matrix.above, names):
            stray = shown(min(set(matrix.above) ^ set(names)))
            cause = f"line {matrix.lines[0]}: the matrix's rows and columns differ in {stray}"
            raise Doubt(cause, TWO_MODE if set(names).isdisjoint(matrix.above) else None)
    missing = 0
    for name, row, line in zip(names, matrix.body, matrix.lines, strict=True):
        if not name or not all(columns):
            raise at(line, "a row or a column of the matrix has no label")
        parsed.add_node(name, line, {})
        values = {cell: entry(cell) for cell in dict.fromkeys(row)}
        for cell, value in values.items():
            if value is None:
                raise at(line, f"expected a number in the matrix, but found {shown(cell)}")
            if not value and cell.lower() not in WORDS and number(cell) != 0:
                missing += row.count(cell)
        for column, cell in zip(columns, row, strict=True):
            if value := values[cell]:
                weight = typed(cell) if parsed.keep else cell
                parsed.add_edge(name, column, line, {"weight": value if weight == cell else weight})
                parsed.weights += value != 1
    if missing:
        parsed.notices.append(f"missing or infinite values read as no edge: {missing:,}")
    for column in columns if parsed.options.two_mode else ():
        parsed.add_node(column, matrix.lines[0], {})
    fold_matrix(parsed, mirrored=not parsed.options.two_mode)


def refuse_broken_matrix(table: Table, two_mode: Matrix | None) -> None:
    """Stop a matrix that is not square from passing as an edge list with extra columns."""
    rows = [row for row in table.rows[:200] if len(row) > 2]
    values = [[entry(cell) for cell in row[1:200] if cell] for row in rows]
    cells = [value for row in values for value in row]
    mostly_zeros = len(rows) > 1 and 3 * cells.count(0) >= len(cells)
    throughout = any(row[:1] == [0] for row in values) and any(0 in row[1:] for row in values)
    if two_mode and (throughout or (table.width > 3 if two_mode.beside else set(cells) <= {0, 1})):
        readings = TWO_MODE | {"--columns 1 2": "it is an edge list"}
        raise Doubt(str(not_square(table)), readings)
    if mostly_zeros and (throughout or table.width > 4):
        raise Doubt(str(not_square(table)), {"--format edges": "it is an edge list"})


def not_square(table: Table) -> NetworkFileError:
    """Say where a table falls short of being a matrix."""
    width = table.width
    for row, line in zip(table.rows[1:], table.lines[1:], strict=True):
        if len(row) != width:
            cells = count(len(row), "cell")
            return at(line, f"this row of the matrix has {cells}, not {width}")
    return at(
        table.lines[0],
        f"the matrix has {len(table.rows)} rows of {width} cells, which is not a square of "
        "numbers with or without labels",
    )


def entry(cell: str) -> float | None:
    """Return the value of a cell of a matrix: 0 for no edge, and None if it can be no entry."""
    word = cell.lower()
    value = 0.0 if word in MISSING else WORDS.get(word, number(word.replace("∞", "inf")))
    return value if value is None or math.isfinite(value) else 0.0


def _has_labels(matrix: Matrix, first: Row, header: bool) -> bool:
    """Whether the first row and column that were split off are labels rather than entries."""
    labels = matrix.above or matrix.beside
    if not labels or header:
        return True
    if all(labels) and any(entry(label) is None for label in labels):
        return True
    counted = [str(i) for i in range(len(labels) + 1)]
    in_order = list(labels) in (counted[1:], counted[:-1])
    if not (matrix.above and matrix.beside):
        return in_order
    if len(first) == len(labels) or number(first[0]) is None:  # the corner is no entry
        return all(labels) and len(set(labels)) == len(labels)
    return in_order and len(labels) > 3 and _same_labels(labels, matrix.beside)


def _same_labels(above: Sequence[str], beside: Sequence[str]) -> bool:
    return len(set(above)) == len(above) and set(above) == set(beside)


def _made_up(above: Sequence[str], names: Sequence[str]) -> bool:
    """Whether R or pandas invented the column labels, or they are the rows' labels respelt."""
    digits = [label.lstrip("VX") for label in above]
    if digits in ([str(i + start) for i in range(len(names))] for start in (0, 1)):
        return True
    pairs = ([re.sub(r"\W", ".", x.lower()) for x in two] for two in zip(above, names, strict=True))
    return all(label in (name, "x" + name) for label, name in pairs)


def _is_matrix(matrix: Matrix) -> bool:
    """Tell a matrix from an edge list that happens to be as wide as it is long."""
    body, size = matrix.body, len(matrix.body)
    labelled = matrix.above and matrix.beside and _same_labels(matrix.above, matrix.beside)
    if labelled and size > 2:
        return True
    value = {cell: entry(cell) for cell in set().union(*body)}
    if None in value.values() or (not labelled and named_ends(matrix.above or ())):
        return False
    binary = set(value.values()) <= {0, 1}
    hollow = not any(value[body[i][i]] for i in range(size))
    if not (labelled or hollow or binary) and paired_ends(matrix.above or ()):
        return False
    if size == 2:
        return bool(labelled) and hollow and body[0][1] == body[1][0]
    typical = binary or hollow or body == list(zip(*body, strict=True))
    ends = zip(matrix.beside, body, strict=True) if matrix.beside else None
    pairs = [(name, row[0]) for name, row in ends] if ends else [row[:2] for row in body]
    # A sound edge list has no self-loop and repeats no edge.
    sound = len({frozenset(pair) for pair in pairs if pair[0] != pair[1]}) == size
    sound = sound and not binary and not (matrix.beside and hollow)
    if typical and not sound:
        return True
    if not typical and size <= 4:
        return False
    if sound:
        raise Doubt(
            f"line {matrix.lines[0]}: this table is square",
            {"--format matrix": "it is a matrix", "--format edges": "it is an edge list"},
        )
    return True
