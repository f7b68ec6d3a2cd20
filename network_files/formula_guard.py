"""Keep a label such as `=1+1` from running as a formula when a spreadsheet opens the file."""

import re

# Apostrophes count too, so that a label that had one of its own gets it back.
FORMULA = re.compile(r"'*(?:\s*[=+@-]|[\t\n])")
NEGATIVE = re.compile(r"-[0-9]+(?:\.[0-9]+)?")


def guard(label: str) -> str:
    """Put an apostrophe before a label that a spreadsheet would evaluate."""
    return "'" + label if FORMULA.match(label) and not NEGATIVE.fullmatch(label) else label


def unguard(cell: str) -> str:
    """Undo `guard`."""
    return cell[1:] if cell[0] == "'" and guard(cell[1:]) == cell else cell
