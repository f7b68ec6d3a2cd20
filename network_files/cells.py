"""Split text into rows of cells: find the delimiter, honour quotes, set comments aside.

The `csv` module would do the splitting, but it forgets which cells were quoted, and so cannot
trim the space in `a, b` while it keeps the one in `" b"`.
"""

import re
import sys
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from operator import itemgetter

from network_files import problems
from network_files.headers import named_ends, paired_ends
from network_files.problems import Doubt, at, check_counts, check_lines, number, shown

Row = tuple[str, ...]

SPACE = " "  # as a delimiter: any run of spaces and tabs
TOP = 30  # a title and a header are looked for in this many rows
COMMENTS = r"(?:\s*+[#%].*+)*+\s*+"  # and blank lines, at the top of a file
QUOTED = r'"((?:[^"]|"")*+)"'
TWO_NUMBERS = re.compile(r"\d+ +\d+(?:\s|$)")
# networkx writes the nodes of a grid as (0, 1), with the space and without quotes.
TUPLES = re.compile(r'^(\([^()"\n]*+\)) (\([^()"\n]*+\))(?= |$)', re.MULTILINE)
ARROW = re.compile(r"<?[-=]{1,2}>|<-{1,2}|[→←↔]|(?<=[ \t])(?:--|[–—-])(?=[ \t])|(?<=\w)--(?=\w)")


@dataclass
class Table:
    """The rows of a file that are not blank, each with the line on which it begins."""

    delimiter: str
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)  # by line
    quoted: set[int] = field(default_factory=set)  # lines near the top that begin with a quote
    arrows: bool = False  # whether an arrow stood after each first cell
    columns: dict[int, list[str]] = field(default_factory=dict)  # those asked for so far

    @property
    def width(self) -> int:
        """The usual number of cells in a row; of equally usual ones, the later."""
        widths = Counter(len(row) for row in reversed(self.rows[:200]) if len(row) > 1)
        return widths.most_common(1)[0][0] if widths else 1

    def column(self, place: int) -> list[str]:
        """Return a column's cells, blank where a row is too short."""
        if len(self.columns.get(place, ())) != len(self.rows):  # rows are only ever removed
            try:
                self.columns[place] = list(map(itemgetter(place), self.rows))
            except IndexError:
                self.columns[place] = [row[place] if place < len(row) else "" for row in self.rows]
        return self.columns.setdefault(place, [])

    def drop(self, rows: int) -> None:
        """Remove rows from the top."""
        del self.rows[:rows], self.lines[:rows]


def split_table(text: str, delimiter: str | None, comments: bool | None) -> Table:
    """Split `text`, working out whichever of the two options is None."""
    if hint := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):  # Excel's first line
        delimiter, text = delimiter or hint[1], text[hint.end() - 1 :]
    check_lines(text)
    arrows = None
    if delimiter is None:
        text, arrows = without_arrows(text)
        delimiter = arrows
    if delimiter in (None, SPACE) and TUPLES.search(text, 0, 2000):
        text = TUPLES.sub(r'"\1" "\2"', text)
    delimiter = delimiter or _find_delimiter(text, comments is not False)
    table = _split(text, delimiter, 0 if comments is False else len(text))
    table.arrows = bool(arrows)
    if comments is None and (line := _doubtful_comment(table)):
        top = zip(table.lines, table.rows[:TOP], strict=False)
        header = next((place for place, row in top if named_ends(row)), line)
        below = [comment for place, comment in table.comments.items() if place > header]
        if delimiter == SPACE or header >= line or any(c[1:2].isspace() for c in below):
            raise Doubt(
                f"line {line}: {shown(table.comments[line])} could be a comment or an edge",
                {"--comments": "such lines are comments", "--no-comments": "they are edges"},
            )
        return _split(text, delimiter, header)  # CSV has no comments below its header
    return table


def split_comment(comment: str, delimiter: str) -> list[str]:
    """Return the cells that a comment would have as a row."""
    return [cell.strip() for cell in comment.split(None if delimiter == SPACE else delimiter)]


def without_arrows(text: str) -> tuple[str, str | None]:
    """Turn lines such as `a -> b` into plain rows, and name their delimiter."""
    top = [line.strip() for line in text[:20_000].split("\n")[:200] if line.strip()]
    if not top or (not ARROW.search(top[0]) and named_ends(re.split(r"[\s,;|]+", top[0]))):
        return text, None
    top = [line for line in top if line[0] not in "#%"]
    ends = [pair for line in top if (pair := _around_arrow(line))]
    if 4 * len(ends) < 3 * len(top) or not ends:  # three lines in four must have an arrow
        return text, None
    if all(re.match(r"\S+ \S+ - ", line) for line in top):  # a third column of minus signs
        return text, None
    for _, right in ends:
        if ARROW.search(re.sub(QUOTED, "", right)):
            raise at(0, f"several arrows on a line, in {shown(right)}; put each edge on its own")
    text = re.sub(rf"(?m)^([^\n]*?)(?:{ARROW.pattern})", "\\1\t", text)
    text = re.sub(r"(?m);$", "", text)
    if any(" " in re.sub(QUOTED, "", left) for left, _ in ends):  # labels hold spaces
        weight = r"(?m)[,;:]? ++(-?[\d.]++)$"
        if all(re.search(weight, right) and not re.search(weight, left) for left, right in ends):
            text = re.sub(weight, r"\t\1", text)
        return re.sub(r"\t *+\t *+\t", "\t", text), "\t"
    return re.sub(r"[,;]|:(?= )", " ", text), SPACE


def _around_arrow(line: str) -> tuple[str, str] | None:
    """Return what stands on either side of a line's first arrow, if that joins two nodes."""
    if not (arrow := ARROW.search(line)):
        return None
    left, right = line[: arrow.start()], line[arrow.end() :]
    apart = left[-1:].isspace() and right[:1].isspace()
    in_later_cell = re.search(r"[\t,;|]" if apart else r"[\s,;|]", left.strip())  # a b a->b
    dash_in_label = not arrow[0].strip("-–—") and re.search(r"[\t,;|].", right.strip())  # a - z,b
    in_label = left.count('"') % 2 == 1 or (not apart and ARROW.search(right))  # a->z b->z
    if in_later_cell or dash_in_label or in_label or not left or not right:
        return None
    return left.strip(), right.strip()


def _find_delimiter(text: str, comments: bool) -> str:
    """Choose the mark that splits a header, or else one that half of the first lines hold."""
    lines = [line.strip() for line in text.split("\n", 1000)[:1000]]
    lines = [line for line in lines if line and not (comments and line[0] in "#%")] or lines
    # Blank out what may hold any character: quoted cells, and networkx's {'weight': 2}.
    sample = "\n".join(line[:2000] for line in lines[:200])
    sample = re.sub(r"(?<![^\s,;|])" + QUOTED, lambda cell: re.sub(r"\W", "_", cell[0]), sample)
    sample = re.sub(r" \{'.*", "", sample)
    lines = re.sub(r"[ \t]?([,;])[ \t]?", r"\1", sample).split("\n")
    for line in lines[:TOP]:
        for candidate in "\t,;|":
            if named_ends(line.split(candidate)):
                return candidate
    if 2 * sum(bool(TWO_NUMBERS.match(line)) for line in lines) > len(lines):
        return SPACE
    usual = [mark for mark in "\t;,|" if 2 * sum(mark in line for line in lines) >= len(lines)]
    if usual[:2] != [";", ","]:
        return usual[0] if usual else SPACE
    # Both are usual. Set decimal commas aside, and take the one that each line has equally often.
    body = [re.sub(r"(;-?\d+),(?=\d)", r"\1.", line) for line in lines[len(lines) // 2 :]]
    regular = [mark for mark in ";," if len({line.count(mark) or -1 for line in body}) == 1]
    regular = [mark for mark in regular if mark in body[0]]
    if len(regular) != 1:
        raise Doubt(
            "both commas and semicolons could separate the columns",
            {"--delimiter comma": "commas do", "--delimiter semicolon": "semicolons do"},
        )
    return regular[0]


def _split(text: str, delimiter: str, last_comment: int) -> Table:
    """Split every line; a line up to `last_comment` that begins with # or % is a comment."""
    table = Table(delimiter)
    cell = _cell_pattern(delimiter)
    start, line = 0, 1
    while start < len(text):
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        raw, first_line = text[start:end], line
        if len(raw) > problems.MAX_EDGES:
            check_counts(edges=raw.count(delimiter))
        content = raw.strip()
        cells: list[str] = []
        if not content:
            pass
        elif content[0] in "#%" and line <= last_comment:
            table.comments[line] = content
        elif '"' in raw:
            cells, end = _split_quoted(text, start, cell, line)
            line += text.count("\n", start, end)
            if content[0] == '"' and len(table.rows) < TOP:
                table.quoted.add(first_line)
        elif delimiter == SPACE or (delimiter == "\t" and "\t" not in raw and raw[0].isdigit()):
            cells = content.split()
        else:
            cells = [part.strip() for part in raw.split(delimiter)]
        if delimiter == SPACE and len(cells) > 2:
            cells = _without_tail(cells)
        if any(cells):
            if len(table.rows) > problems.MAX_EDGES:
                raise at(line, f"more than the limit of {problems.MAX_EDGES:,} edges")
            table.rows.append(tuple(map(sys.intern, cells)))  # one copy of each label
            table.lines.append(first_line)
        start, line = end + 1, line + 1
        if 1 < len(cells) < 50:
            start, line = _split_plain_run(table, text, start, line, len(cells))
    check_counts(edges=len(table.rows) - 1)
    return table


def _split_plain_run(table: Table, text: str, start: int, line: int, width: int) -> tuple[int, int]:
    """Split the plain lines from `start` on, and return the place and the line that follow them.

    Most files go on as they began, and many lines are split far faster at once than one by one.
    """
    if not (run := _plain_lines(table.delimiter, width).match(text, start)):
        return start, line
    words = iter(run[0].replace(table.delimiter, " ").split())
    table.rows += zip(*[words] * width, strict=True)  # each row takes the next `width` words
    table.lines += range(line, following := line + run[0].count("\n"))
    return run.end(), following


@cache
def _plain_lines(delimiter: str, width: int) -> re.Pattern[str]:
    """Match lines of `width` cells in which there is nothing to unquote, trim or skip."""
    mark = r"[ \t]++" if delimiter == SPACE else re.escape(delimiter)
    cell = rf'[^\s"#%{{{re.escape(delimiter)}]++'
    return re.compile(rf"(?:{mark.join([cell] * width)}\n){{1,10000}}+")


def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    """Match one cell, quoted (group 1) or bare (2), and the delimiter (3) or the line's end."""
    if delimiter == SPACE:
        return re.compile(rf'[^\S\n]*+(?:{QUOTED}|(?!")(\S++))(?:[^\S\n]*+(?=\n|\Z)|([^\S\n]))')
    mark = re.escape(delimiter)
    pad = rf"[^\S\n{mark}]*+"
    return re.compile(rf'{pad}(?:{QUOTED}{pad}|(?!")([^\n{mark}]*+))(?:({mark})|(?=\n|\Z))')


def _split_quoted(text: str, start: int, cell: re.Pattern[str], line: int) -> tuple[list[str], int]:
    cells = []
    while found := cell.match(text, start):
        quoted, bare, more = found.groups()
        cells.append(bare.strip() if quoted is None else quoted.replace('""', '"'))
        start = found.end()
        if not more:
            return cells, start
    raise at(line, 'a quoted cell does not end at a delimiter; write a quote inside one as ""')


def _without_tail(cells: list[str]) -> list[str]:
    """Cut off a comment at the end of a row, and join networkx's {...} into one cell."""
    if cells[2][:1] == "{" and cells[-1][-1:] == "}":
        return [*cells[:2], " ".join(cells[2:])]
    for mark in "#%":
        if mark in cells[2:]:
            return cells[: cells.index(mark, 2)]
    return cells


def _doubtful_comment(table: Table) -> int | None:
    """Find the first comment that could be a row whose first label begins with # or %."""
    width = table.width
    alike = {  # comments that have the shape of a row, and are no header
        line: cells
        for line, comment in table.comments.items()
        if len(cells := split_comment(comment, table.delimiter)) == width > 1
        and all(cells[:2])
        and (cells[0].strip("#%") or table.delimiter != SPACE)
        and not named_ends(cells)
        and not (line < table.lines[0] and paired_ends(cells) and number(cells[1]) is None)
    }
    labels = {cell for row in table.rows for cell in row} if alike else set()
    for line, (first, second, *_) in alike.items():
        if first in labels or second[0] in "#%":
            return line
        # `#3 4` is an edge that someone has switched off, but `#python java` may be an edge.
        switched_off = number(first.lstrip("#%")) is not None and number(second) is not None
        among_rows = line > table.lines[0] and first[1:2] != " "
        if not switched_off and (among_rows or second in labels):
            return line
    return None
