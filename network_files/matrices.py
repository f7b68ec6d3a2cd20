"""Adjacency matrices in text, with labels above, beside, both or neither."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from network_files import problems
from network_files.cells import Row, Table
from network_files.headers import named_ends, paired_ends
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
    # Try each layout: `top` rows of labels above the entries, and `side` columns beside them.
    for top, side in ((1, 1), (0, 0), (1, 0), (0, 1)):
        size = width - side
        if size < 2 or len(rows) - top != size or header not in (None, top == 1):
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
    corner = len(rows[0]) == width - 1 or (not rows[0][0] and all(rows[0][1:]))  # it is blank
    if header is None:
        header = corner or any(entry(cell) is None for cell in rows[0][1:])
    if (len(rows[0]) != width and not (header and corner)) or (header and named_ends(rows[0])):
        return None
    top = 1 if header else 0

    first = table.column(0)[top:]
    words = any(entry(cell) is None for cell in first)
    labelled = len(set(first)) == len(first) and (words or (header and corner) or len(first) > 2)
    side = 1 if labelled else 0
    body = [row[side:] for row in rows[top:]]
    values = {entry(cell) for cell in set().union(*body)}
    if None in values or not _is_incidence(body, values, width, named_rows=words):
        return None
    if not (words or corner) and not values <= {0, 1}:  # the first column holds counts too
        side, body = 0, rows[top:]
    above = rows[0][side - width :] if header else None
    return Matrix(body, table.lines[top:], above, first if side else None)


def _is_incidence(body: list[Row], values: set[float | None], width: int, named_rows: bool) -> bool:
    """Whether numbers say which row meets which column, and are not the weights of an edge list.

    They do if they are all 0 or 1, as in `1 1 0 / 0 1 1`; if named rows hold a zero, as in
    `wood 4 0 / lake 1 7`; or if the table is wide and a third of it is zero.
    """
    if values == {0, 1} and (width > 3 or len({entry(row[0]) for row in body}) == 2):
        return True
    if named_rows and 0 in values:
        return True
    zeros = sum(not entry(cell) for row in body for cell in row)
    return width > 3 and 3 * zeros >= len(body) * (width - 1)


def parse_matrix(matrix: Matrix, parsed: ParsedNetwork) -> None:
    """Read every cell that holds a finite number other than zero as an edge."""
    names, columns = _node_names(matrix, parsed)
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
                weight = value if weight == cell else weight  # such as TRUE, which is 1
                parsed.add_edge(name, column, line, {"weight": weight}, weighted=value != 1)
    if parsed.options.two_mode:
        for column in columns:
            parsed.add_node(column, matrix.lines[0], {})
    fold_matrix(parsed, mirrored=not parsed.options.two_mode, missing=missing)


def _node_names(matrix: Matrix, parsed: ParsedNetwork) -> tuple[Sequence[str], Sequence[str]]:
    """Return the nodes of the rows and of the columns: their labels, or else 0, 1, 2 and so on."""
    height, width = len(matrix.body), len(matrix.body[0])
    counted = [str(i) for i in range(max(height, width))]
    if parsed.options.two_mode:
        return parsed.name_sides(matrix.beside or counted[:height], matrix.above or counted[:width])
    names = matrix.beside or matrix.above or counted
    if matrix.above and set(matrix.above) == set(names):
        return names, matrix.above  # perhaps in another order
    if matrix.above and not _made_up(matrix.above, names):
        stray = shown(min(set(matrix.above) ^ set(names)))
        cause = f"line {matrix.lines[0]}: the matrix's rows and columns differ in {stray}"
        raise Doubt(cause, TWO_MODE if set(names).isdisjoint(matrix.above) else None)
    return names, names


def refuse_broken_matrix(table: Table, two_mode: Matrix | None) -> None:
    """Stop a matrix that is not square from passing as an edge list with extra columns."""
    rows = [row for row in table.rows[:200] if len(row) > 2]
    values = [[entry(cell) for cell in row[1:200] if cell] for row in rows]
    cells = [value for row in values for value in row]
    mostly_zeros = len(rows) > 1 and 3 * cells.count(0) >= len(cells)
    # A column of weights may hold zeros, but only a matrix has them in the second column too.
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
    hollow = not any(value[body[i][i]] for i in range(size))  # its diagonal is zero
    if not (labelled or hollow or binary) and paired_ends(matrix.above or ()):
        return False
    if size == 2:
        return bool(labelled) and hollow and body[0][1] == body[1][0]
    symmetric = body == list(zip(*body, strict=True))
    if not (binary or hollow or symmetric) and size <= 4:
        return False
    if binary or (matrix.beside and hollow) or not _is_sound_edge_list(matrix):
        return True
    raise Doubt(
        f"line {matrix.lines[0]}: this table is square",
        {"--format matrix": "it is a matrix", "--format edges": "it is an edge list"},
    )


def _is_sound_edge_list(matrix: Matrix) -> bool:
    """Whether the first two cells of the rows would make no self-loop and repeat no edge.

    `0 1 2 / 1 0 3 / 2 3 0` is no sound list, since its first two rows would be the same edge.
    """
    pairs = [row[:2] for row in matrix.body]
    if matrix.beside:
        pairs = [(name, row[0]) for name, row in zip(matrix.beside, matrix.body, strict=True)]
    return len({frozenset(pair) for pair in pairs if pair[0] != pair[1]}) == len(pairs)


def number_sides(
    parsed: ParsedNetwork, height: int, width: int, start: int
) -> tuple[list[str], list[str]]:
    """Declare the nodes of a matrix without labels, and return those of its rows and columns."""
    two_mode = parsed.options.two_mode
    if height != width and not two_mode:
        cause = f"an adjacency matrix is square, but this one is {height:,} by {width:,}"
        raise Doubt(cause, TWO_MODE)
    problems.check_counts(nodes=height + width if two_mode else height)
    rows = columns = [str(start + i) for i in range(height)]
    if two_mode:
        rows, columns = parsed.name_sides(rows, (str(start + i) for i in range(width)))
    parsed.nodes = {name: {} for name in rows + columns}
    return rows, columns


def fold_matrix(parsed: ParsedNetwork, mirrored: bool, missing: int = 0) -> None:
    """Keep half of a symmetric matrix, whose mirrored entries are neither arcs nor repeats.

    `missing` is the number of entries that were NA, NaN or infinite.
    """
    if missing:
        parsed.notices.append(f"missing or infinite values read as no edge: {missing:,}")
    entries = {(u, v) for u, v, _ in parsed.edges if mirrored}
    if any((v, u) not in entries for u, v in entries):
        parsed.arcs = len(parsed.edges)
    elif entries:
        parsed.edges = [edge for edge in parsed.edges if edge[0] <= edge[1]]
    parsed.weights = len(parsed.edges) if parsed.weights else 0
    if not parsed.weights:
        parsed.edge_values.clear()
