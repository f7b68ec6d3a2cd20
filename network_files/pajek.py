"""Pajek and Matrix Market, which declare how many nodes there are and number them from 1."""

import math
import re
from collections.abc import Iterator
from itertools import takewhile

from network_files import problems
from network_files.parsed_network import ParsedNetwork, Values
from network_files.problems import Doubt, at, count, number, shown, typed, whole_number
from network_files.text import unescape

VERTEX = re.compile(r'\S+\s*(?:"(.*?)"(?=\s|$)|(\S*))')
LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
BESIDE_THE_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def parse_pajek(text: str, parsed: ParsedNetwork) -> None:
    """Read a Pajek network, with any number of sections of edges and arcs."""
    size = rows = offset = cells = 0  # a two-mode matrix's columns are numbered after its rows
    section = ""
    relation: Values = {}
    for line, content in _lines(text, parsed):
        words = content.split()
        if content[0] == "*":
            _check_matrix_is_whole(section, cells, rows, size - offset, line)
            name, cells = words[0].lower(), 0
            title = content[len(name) :].strip()
            if name == "*vertices" and section in BESIDE_THE_NETWORK:
                continue
            if name == "*vertices":
                if size:
                    raise at(line, "a second network begins; save each in a file of its own")
                size = _declare_nodes(parsed, "".join(words[1:2]), line)
                if words[2:] and words[2].isdecimal():
                    offset = whole_number(words[2], line, "the first side's size", 0, size) % size
                rows = offset or size
            elif name in LINKS and not size:
                raise at(line, f"{words[0]} comes before *Vertices")
            elif name in LINKS:
                relation = {"relation": title} if title[:1] == ":" else {}
            elif name == "*network":
                parsed.about = {"name": title.strip('"')} if title else {}
            elif size and name not in (*BESIDE_THE_NETWORK, "*description", "*date"):
                raise at(line, f"unknown Pajek section {shown(words[0])}")
            else:
                parsed.unread.add(f"the section {shown(words[0])}")
            section = name
        elif section == "*vertices":
            _read_vertex(parsed, _node(words[0], line, size), content, line)
        elif section == "*matrix":
            for word in words:
                if value := _value(word, line):
                    row, column = divmod(cells, size - offset)
                    ends = str(row + 1), str(offset + column + 1)
                    parsed.add_edge(*ends, line, {"weight": typed(word), **relation})
                    parsed.arcs += not offset
                    parsed.weights += value != 1
                cells += 1
        elif section in LINKS:
            is_list = section.endswith("list")
            if len(words) < 2 and not is_list:
                raise at(line, f"an edge needs two nodes, but the line is {shown(content)}")
            source, values = _node(words[0], line, size), dict(relation)
            weighted = not is_list and len(words) > 2 and number(words[2]) is not None
            if weighted:
                values["weight"] = typed(words[2])
            if not is_list and (style := " ".join(words[2 + weighted :])):
                values["pajek_style"] = style
            for word in words[1:] if is_list else words[1:2]:
                parsed.add_edge(source, _node(word, line, size), line, values)
                parsed.arcs += section.startswith("*arcs")
            parsed.weights += weighted
        elif not section:
            parsed.unread.add("the text above *Vertices")
    if not size:
        raise at(0, "no *Vertices found; if this is not Pajek, say what with --format")
    _check_matrix_is_whole(section, cells, rows, size - offset, text.rstrip().count("\n") + 1)
    for place, attributes in enumerate(parsed.nodes.values() if offset and parsed.keep else ()):
        attributes["bipartite"] = int(place >= offset)


def parse_matrix_market(text: str, parsed: ParsedNetwork) -> None:
    """Read a Matrix Market matrix, sparse or dense. An entry of zero is no edge."""
    banner = text.lstrip().partition("\n")[0].lower().split()
    dense = "array" in banner
    symmetric = any(word in banner for word in ("symmetric", "skew-symmetric", "hermitian"))
    lines = _lines(text, parsed)
    first, content = next(lines, (1, ""))
    sizes = content.split()
    if len(sizes) != (2 if dense else 3):
        raise at(first, f"expected the matrix's sizes, but found {shown(content)}")
    size, width = (
        whole_number(word, first, "the number of nodes", 1, problems.MAX_NODES)
        for word in sizes[:2]
    )
    rows, columns = number_sides(parsed, size, width, start=1)
    if dense:  # column by column; of a symmetric matrix, only the lower triangle
        skew = "skew-symmetric" in banner
        declared = size * (size + 1) // 2 - skew * size if symmetric else size * width
        places = (
            [str(row), str(column)]
            for column in range(1, width + 1)
            for row in range(column + skew if symmetric else 1, size + 1)
        )
    else:
        declared = whole_number(sizes[2], first, "the number of entries", 0, problems.MAX_EDGES)
    entries = 0
    for entries, (line, content) in enumerate(lines, 1):
        if entries > declared:
            raise at(line, f"more entries than the {declared:,} that line {first} declares")
        words = next(places) + content.split() if dense else content.split()
        if len(words) < 2:
            raise at(line, f"an entry needs a row and a column, but the line is {shown(content)}")
        values = [_value(word, line) for word in words[2:]] or [1]
        if any(values):
            row, column = int(_node(words[0], line, size)), int(_node(words[1], line, width))
            parsed.add_edge(rows[row - 1], columns[column - 1], line, {"weight": values[0]})
            parsed.weights += values != [1]
    if entries < declared:
        raise at(first, f"{declared:,} entries are declared, but the file ends after {entries:,}")
    if entries > len(parsed.edges) and not dense:
        parsed.notices.append(
            f"{count(entries - len(parsed.edges), 'stored zero')} read as no edge"
        )
    fold_matrix(parsed, mirrored=not symmetric and rows is columns)


def number_sides(
    parsed: ParsedNetwork, height: int, width: int, start: int
) -> tuple[list[str], list[str]]:
    """Declare the nodes of a matrix without labels, and return those of its rows and columns."""
    two_mode = parsed.options.two_mode
    if height != width and not two_mode:
        raise Doubt(
            f"an adjacency matrix is square, but this one is {height:,} by {width:,}",
            {"--two-mode": "its rows and columns are two kinds of node"},
        )
    problems.check_counts(nodes=height + width if two_mode else height)
    rows = columns = [str(start + i) for i in range(height)]
    if two_mode:
        rows, columns = parsed.name_sides(rows, (str(start + i) for i in range(width)))
    parsed.nodes = {name: {} for name in rows + columns}
    return rows, columns


def fold_matrix(parsed: ParsedNetwork, mirrored: bool) -> None:
    """Keep half of a symmetric matrix, whose mirrored entries are neither arcs nor repeats."""
    entries = {(u, v) for u, v, _ in parsed.edges if mirrored}
    if any((v, u) not in entries for u, v in entries):
        parsed.arcs = len(parsed.edges)
    elif entries:
        parsed.edges = [edge for edge in parsed.edges if edge[0] <= edge[1]]
    parsed.weights = len(parsed.edges) if parsed.weights else 0
    if not parsed.weights:
        parsed.edge_values.clear()


def _lines(text: str, parsed: ParsedNetwork) -> Iterator[tuple[int, str]]:
    for line, raw in enumerate(re.finditer(r"(?m)^.*", text), 1):
        content = raw[0].strip()
        if content and content[0] not in "%#":
            yield line, content
        elif content and "matrixmarket" not in content.lower():
            parsed.unread.add("comments")


def _declare_nodes(parsed: ParsedNetwork, word: str, line: int) -> int:
    size = whole_number(word, line, "the number of nodes", 1, problems.MAX_NODES)
    parsed.nodes = {str(node): {} for node in range(1, size + 1)}
    return size


def _node(word: str, line: int, size: int) -> str:
    return str(whole_number(word, line, "a node's number", 1, size))


def _value(word: str, line: int) -> float:
    value = number(word)
    if value is None:
        raise at(line, f"expected a number, but found {shown(word)}")
    return value if math.isfinite(value) else 0


def _read_vertex(parsed: ParsedNetwork, name: str, content: str, line: int) -> None:
    attributes = parsed.nodes[name]
    found = VERTEX.match(content)
    assert found  # the pattern fits any line that is not blank
    quoted, bare = found.groups()
    if attributes:
        raise at(line, "this vertex is listed twice; is *Edges missing above it?")
    if bare and bare[0] == '"':
        raise at(line, "a quote opens here and never closes")
    attributes["label"] = unescape(quoted or bare or "")
    if parsed.keep and (tail := content[found.end() :].strip()):
        attributes["pajek_style"] = tail  # with the coordinates, as they were spelt
        place = takewhile(lambda word: number(word) is not None, tail.split())
        parsed.add_look(name, dict(zip("xyz", place, strict=False)))


def _check_matrix_is_whole(section: str, cells: int, rows: int, columns: int, line: int) -> None:
    if section == "*matrix" and cells != rows * columns:
        raise at(line, f"the *Matrix has {count(cells, 'cell')}, not {rows} by {columns}")
