"""Matrix Market: a banner, a line of sizes, and then one entry of the matrix on each line."""

from collections.abc import Iterator

from network_files import problems
from network_files.matrices import fold_matrix, number_sides
from network_files.parsed_network import ParsedNetwork
from network_files.problems import at, count, matrix_value, node_number, shown, whole_number
from network_files.text import content_lines


def parse_matrix_market(text: str, parsed: ParsedNetwork) -> None:
    """Read a Matrix Market matrix, sparse or dense. An entry of zero is no edge."""
    banner = text.lstrip().partition("\n")[0].lower().split()
    dense = "array" in banner
    symmetric = any(word in banner for word in ("symmetric", "skew-symmetric", "hermitian"))
    lines = content_lines(text, parsed.unread)
    first, content = next(lines, (1, ""))
    sizes = content.split()
    if len(sizes) != (2 if dense else 3):
        raise at(first, f"expected the matrix's sizes, but found {shown(content)}")
    height = whole_number(sizes[0], first, "the number of nodes", 1, problems.MAX_NODES)
    width = whole_number(sizes[1], first, "the number of nodes", 1, problems.MAX_NODES)
    rows, columns = number_sides(parsed, height, width, start=1)
    if dense:
        declared, places = _dense_places(height, width, symmetric, "skew-symmetric" in banner)
    else:
        declared = whole_number(sizes[2], first, "the number of entries", 0, problems.MAX_EDGES)

    entries = 0
    for entries, (line, content) in enumerate(lines, 1):
        if entries > declared:
            raise at(line, f"more entries than the {declared:,} that line {first} declares")
        words = next(places) + content.split() if dense else content.split()
        if len(words) < 2:
            raise at(line, f"an entry needs a row and a column, but the line is {shown(content)}")
        values = [matrix_value(word, line) for word in words[2:]] or [1]  # two, if it is complex
        if any(values):
            u = rows[node_number(words[0], line, height) - 1]
            v = columns[node_number(words[1], line, width) - 1]
            parsed.add_edge(u, v, line, {"weight": values[0]}, weighted=values != [1])
    if entries < declared:
        raise at(first, f"{declared:,} entries are declared, but the file ends after {entries:,}")
    if not dense and (zeros := entries - len(parsed.edges)):
        parsed.notices.append(f"{count(zeros, 'stored zero')} read as no edge")
    fold_matrix(parsed, mirrored=not symmetric and rows is columns)


def _dense_places(height: int, width: int, half: bool, skew: bool) -> tuple[int, Iterator[list]]:
    """Return how many entries a dense matrix has, and the row and column of each in turn.

    They run column by column. A symmetric matrix gives only its lower half, and a skew-symmetric
    one leaves out the diagonal too.
    """
    gap = 1 if skew else 0
    places = (
        [str(row), str(column)]
        for column in range(1, width + 1)
        for row in range(column + gap if half else 1, height + 1)
    )
    return (height * (height + 1) // 2 - gap * height if half else height * width), places
