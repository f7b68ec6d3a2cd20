"""Formats in which a line is not one edge: adjacency lists, SIF, LGL, TGF and METIS."""

import re
from ast import literal_eval
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from network_files import problems
from network_files.cells import SPACE, Row, Table, split_table, without_arrows
from network_files.headers import named_ends
from network_files.parsed_network import ParsedNetwork, Values
from network_files.problems import Doubt, NetworkFileError, at, number, shown, typed, whole_number


def parse_adjacency(text: str, parsed: ParsedNetwork) -> None:
    """Read lines that hold a node and its neighbours, or networkx's form on several lines."""
    options = parsed.options
    text, after_arrows = (text, None) if options.delimiter else without_arrows(text)
    if re.match(r"(?:\s*+[#%].*+)*+\s*+(?:[^\s:,\"]++ ?:\s|\d++:\d)", text):  # a: [b, c]
        text = re.sub(
            r"(?m)^([^#%:\n]*+):(.*)", lambda m: re.sub(r"[\[\],;']", " ", m.expand(r"\1 \2")), text
        )
    # A node with no neighbour left to list has a line with no delimiter.
    longer = "\n".join(re.findall(r"(?m)^[^#%\s][^\s,;|]*+[ \t,;|].*", text[:20_000]))
    delimiter = options.delimiter or after_arrows or split_table(longer, None, True).delimiter
    if not options.delimiter and delimiter == "," and re.match(r"\w+[ \t]\w+,", longer):
        delimiter = SPACE if re.fullmatch(r"(?:\w+[ \t][\w,]*\n?)+", longer) else delimiter
    table = split_table(text, delimiter, options.comments is not False)
    if table.rows and options.header is not False:
        first = table.rows[0]
        alone = set(first).isdisjoint(cell for row in table.rows[1:] for cell in row)
        if options.header or (alone and len(table.rows) > 2 and number(first[-1]) is None):
            parsed.notices.append(
                f"{shown(' '.join(first))} was read as a header; if not, --no-header"
            )
            table.drop(1)
    parsed.nodes_declared = False
    rows = list(zip(table.rows, table.lines, strict=True))
    if heads := _counted_blocks(table.rows):
        for place, (row, line) in enumerate(rows):
            if place in heads:
                parsed.nodes[node := row[0]] = {}
            else:
                values = dict_cell(" ".join(row[1:])) if row[1:] else {}
                parsed.add_edge(node, row[0], line, values)
                parsed.weights += "weight" in values
    else:
        packed = table.delimiter in (SPACE, "\t") and all(len(row) < 3 for row in table.rows)
        for row, line in rows:
            if not row[0]:
                raise at(line, "the line names no node")
            parsed.nodes[row[0]] = {}
            for other in filter(None, "".join(row[1:]).split(",") if packed else row[1:]):
                parsed.add_edge(row[0], other.strip() or other, line)
    _fold(parsed)


def parse_sif(text: str, parsed: ParsedNetwork) -> None:
    """Read Cytoscape's SIF: a node, a kind of interaction, and any number of nodes."""
    delimiter = parsed.options.delimiter or ("\t" if "\t" in text else SPACE)
    if parsed.options.format and not parsed.options.delimiter and delimiter == SPACE:
        delimiter = next((mark for mark in ",;" if mark in text and " " not in text), SPACE)
    table = split_table(text, delimiter, parsed.options.comments is not False)
    if table.rows and parsed.options.header is not False:
        table.drop(int(bool(parsed.options.header or named_ends(table.rows[0]))))
    parsed.nodes_declared = False
    for row, line in zip(table.rows, table.lines, strict=True):
        targets = list(filter(None, row[2:]))
        if not row[0] or (any(row[1:]) and not targets):
            cause = f"expected a node, a kind of interaction and a node in {shown(' '.join(row))}"
            raise Doubt(f"line {line}: {cause}", {"--format edges": "this is an edge list"})
        parsed.nodes[row[0]] = {}
        for target in targets:
            parsed.add_edge(row[0], target, line, {"interaction": row[1]})


def parse_lgl(text: str, parsed: ParsedNetwork) -> None:
    """Read LGL: `# node`, and below it each neighbour with an optional weight."""
    parsed.nodes_declared, node = False, ""
    for line, content in _lines(text):
        name, *weight = content.split()
        if content[0] == "#" and content[1:]:
            parsed.nodes[node := content[1:].strip()] = {}
        elif not node or len(weight) > 1 or (weight and number(weight[0]) is None):
            raise at(line, f"expected '# node' or a neighbour and a weight, not {shown(content)}")
        else:
            parsed.add_edge(node, name, line, {"weight": typed(weight[0])} if weight else None)
            parsed.weights += len(weight)


def parse_tgf(text: str, parsed: ParsedNetwork) -> None:
    """Read a list of nodes above a list of edges; in TGF proper, a line with # parts them."""
    if mark := re.search(r"(?m)^[ \t]*#[ \t]*$", text):
        split = text.count("\n", 0, mark.start()) + 1
        for line, content in _lines(text):
            words = content.split(None, 1 if line < split else 2)
            if line < split:
                parsed.add_node(words[0], line, {"label": words[1]} if words[1:] else {})
            elif line > split and len(words) < 2:
                raise at(line, f"an edge needs two nodes, but the line is {shown(content)}")
            elif line > split:
                parsed.add_edge(
                    words[0], words[1], line, {"label": words[2]} if words[2:] else None
                )
        return
    table = split_table(text, parsed.options.delimiter, True)
    if not (split := _nodes_above(table)):
        raise NetworkFileError("expected the nodes, a line with only #, and then the edges")
    ends = (0, 1)
    for place, (row, line) in enumerate(zip(table.rows, table.lines, strict=True)):
        if place >= split:
            parsed.add_edge(row[ends[0]], row[ends[1]], line)
        elif not _is_heading(row):
            label = " ".join(row[1:]) if table.delimiter == SPACE else "".join(row[1:2])
            parsed.add_node(row[0], line, {"label": label} if label else {})
        if len(row) > 2 and (place >= split or table.delimiter != SPACE):
            parsed.unread.add("the columns after the second")


def parse_metis(text: str, parsed: ParsedNetwork) -> None:
    """Read METIS: the counts of nodes and edges, and then the neighbours of node i on line i."""
    lines = (
        (n, words)
        for n, raw in _lines(text, blank=True)
        if raw[:1] not in ("%", "#")
        for words in [raw.split()]
    )
    first, top = next((each for each in lines if each[1]), (1, []))
    if not 2 <= len(top) <= 4 or not re.fullmatch("[01]{0,3}", "".join(top[2:3])):
        raise at(first, f"expected the counts of nodes and edges, not {shown(' '.join(top))}")
    size = whole_number(top[0], first, "the number of nodes", 1, problems.MAX_NODES)
    edges = whole_number(top[1], first, "the number of edges", 0, problems.MAX_EDGES)
    sized, heavy, weighted = map(int, "".join(top[2:3]).zfill(3))
    skip = sized + heavy * whole_number((top + ["1"] * 2)[3], first, "a count", 0, 1000)
    below = set()  # each edge is listed from both ends
    for node, (line, words) in enumerate(islice(lines, size), 1):
        parsed.add_node(str(node), line, {"weight": " ".join(words[:skip])} if skip else {})
        for place in range(skip, len(words), 1 + weighted):
            other = whole_number(words[place], line, "a node's number", 1, size)
            if other > node:
                weight = {"weight": typed("".join(words[place + 1 : place + 2]))}
                parsed.add_edge(str(node), str(other), line, weight if weighted else None)
            else:
                below.add((str(other), str(node)))
    parsed.weights = weighted * len(parsed.edges)
    if len(parsed.nodes) < size or any(words for _, words in lines):
        raise at(first, f"{size:,} nodes are declared, but another number of lines follows")
    if len(parsed.edges) != edges or below != {edge[:2] for edge in parsed.edges}:
        raise at(first, f"expected {edges:,} edges, each listed from both of its ends")


def recognise_list(table: Table, text: str) -> str | None:
    """Name the format of this module that a table proves to have, or doubt it if it might."""
    rows, top = table.rows, table.rows[0]
    if 2 <= len(top) <= 4 and all(map(str.isdecimal, top)) and len(rows) > 3:
        with suppress(ValueError):
            if len(rows) - 1 <= int(top[0]) <= text.count("\n"):
                parse_metis(text, ParsedNetwork())
                return "metis"
    heads = {c[1:].strip() for c in table.comments.values() if re.fullmatch(r"#\s*\S+", c)}
    if len(heads) == len(table.comments) and heads and min(table.comments) < table.lines[0]:
        fits = all(len(row) == 1 or (len(row) == 2 and number(row[1]) is not None) for row in rows)
        if fits and len(heads) > 1 and (heads & {row[0] for row in rows} or len(top) == 1):
            if not all(len(row) == 2 and number(row[0]) is not None for row in rows):
                return "lgl"
            readings = {"--format lgl": "they name nodes", "--format edges": "they are comments"}
            raise Doubt("the lines that begin with # may name nodes, as in LGL", readings)
    if split := _nodes_above(table):
        marked = table.comments.get(table.lines[split] - 1) == "#"
        if marked or _is_heading(rows[split - 1]) or all(len(row) == 1 for row in rows[:split]):
            return "tgf"
        raise Doubt(
            f"the lines above line {table.lines[split]} may list the nodes",
            {"--format tgf": "they do", "--format edges": "they are edges too"},
        )
    if len(rows) > 3 and _has_distinct_heads(table):
        if any("," in row[-1] for row in rows) and all(len(row) < 3 for row in rows):
            nodes = {row[0] for row in rows}
            if any(len(nodes.intersection(row[-1].split(","))) > 1 for row in rows):
                return "adjlist"
        arcs = {(row[0], other) for row in rows for other in row[1:] if other}
        if len(arcs) > len(rows) and all(u != v and (v, u) in arcs for u, v in arcs):
            return "adjlist"
    return None


def could_be_adjacency(table: Table) -> bool:
    """Whether each line could be a node and its neighbours, rather than an edge and a weight."""
    if len(table.rows) < 3 or not _has_distinct_heads(table):
        return False
    rows = [list(filter(None, row)) for row in table.rows]
    nodes = {cell for row in rows for cell in row[:2]}
    later = [cell for row in rows for cell in row[2:]]
    if not later or any(len(set(row)) < len(row) for row in rows):
        return False
    widths = {len(row) for row in rows}
    if len(widths) > 2 or (len(widths) == 2 and (widths != {2, 3} or table.arrows)):
        return True
    known = sum(cell in nodes for cell in later)
    if any(number(cell) is None for cell in later):
        return 2 * known >= len(later) > 1
    if max(widths) == 3:  # weights repeat more than neighbours do, and make an edge twice
        edges = {frozenset((row[0], other)) for row in rows for other in row[1:]}
        if len(edges) < len(rows) + len(later) or len("".join(later)) < 3:
            return False
    return 4 * known >= 3 * len(later) and 2 * len(set(later)) > min(len(later), len(nodes))


def dict_cell(cell: str) -> Values:
    """Return the attributes in networkx's {'weight': 2}."""
    with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        if isinstance(values := literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", cell)), dict):
            return {str(key): value for key, value in values.items()}
    return {"data": cell}


def _lines(text: str, blank: bool = False) -> Iterator[tuple[int, str]]:
    problems.check_lines(text)
    for line, raw in enumerate(re.finditer(r"(?m)^.*", text), 1):
        if (content := raw[0].strip()) or blank:
            yield line, content


def _has_distinct_heads(table: Table) -> bool:
    return _first_repeat(table) == len(table.rows)


def _first_repeat(table: Table) -> int:
    """Return the first row that begins as an earlier one does."""
    seen = set()
    for place, row in enumerate(table.rows):
        if row[0] in seen:
            return place
        seen.add(row[0])
    return len(table.rows)


def _is_heading(row: Row) -> bool:
    heading = r"(?i)\W*(?:ids?|node.?id|nodes|vertices|edges|links|arcs)\W*|(?:node|name)\n.*"
    return bool(
        named_ends(row)
        or re.fullmatch(heading, row[0])
        or re.fullmatch(heading, "\n".join(row[:2]))
    )


def _nodes_above(table: Table) -> int:
    """Return how many rows at the top list the nodes that all the others join, if any do."""
    split = _first_repeat(table)
    above = [row for row in table.rows[:split] if not _is_heading(row)]
    ids = {row[0] for row in above}
    if len(above) < 3 or len(table.rows) - split < max(2, len(above) // 4):
        return 0
    if 2 * sum(row[1] in ids for row in above if len(row) > 1) >= len(above):
        return 0
    joined = all(
        len(row) > 1 and ids.issuperset(row[:2]) for row in islice(table.rows, split, None)
    )
    return split if joined else 0


def _counted_blocks(rows: list[Row]) -> set[int]:
    """Return the rows that give a node and a count, if that many neighbours follow each."""
    heads, place = set(), 0
    while (
        place < len(rows) and len(rows[place]) == 2 and re.fullmatch("[0-9]{1,8}", rows[place][1])
    ):
        heads.add(place)
        place += 1 + int(rows[place][1])
    others = [row for place, row in enumerate(rows) if place not in heads]
    bare = all(len(row) == 1 or row[1][:1] == "{" for row in others)
    return heads if place == len(rows) and others and bare else set()


def _fold(parsed: ParsedNetwork) -> None:
    """An edge that is listed from both of its ends is no repeat."""
    arcs = {edge[:2] for edge in parsed.edges}
    parsed.edges = [edge for edge in parsed.edges if edge[0] <= edge[1] or edge[1::-1] not in arcs]
