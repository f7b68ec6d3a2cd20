"""What the names of a table's columns say about them. The words are in `column_names.toml`."""

import re
import tomllib
from collections.abc import Sequence
from pathlib import Path

NAMES = tomllib.loads(Path(__file__).with_name("column_names.toml").read_text("utf-8"))
PAIRS = NAMES["ends"] + NAMES["pairs"]
THIRD = NAMES["third"]
NO_END = re.compile(rf"(?:\w+ )*(?:{'|'.join(NAMES['no_ends'])})(?: id| no| number)?")
ROLE = re.compile("|".join(NAMES["roles"]))
KIND = re.compile("|".join(NAMES["kinds"]))


def words(name: str) -> tuple[str, ...]:
    """Split `sourceNode_1` into source, node and 1."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100])
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced.lower()))


def is_no_end(name: str) -> bool:
    """Whether a column is named as a time, a layer, a weight or the like."""
    return bool(NO_END.fullmatch(" ".join(words(name))))


def named_ends(row: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns that a header names as source and target, in any usual spelling."""
    names = [re.sub(r"[\W_]", "", cell[:100].lower()) for cell in row[:100]]
    stems = [re.sub("node|vertex|name|label|id", "", name) for name in names]
    found = []
    for rank, (source, target) in enumerate(NAMES["ends"]):
        for i in (i for i, stem in enumerate(stems) if stem == source):
            for j in (j for j, stem in enumerate(stems) if stem == target):
                # "Source" goes with "Target" and not with "Target Label", and the two come first.
                unlike = names[i].replace(source, target) != names[j]
                found.append((unlike, names[i] != source, rank, i, j))
    return min(found)[3:] if found else None


def paired_ends(row: Sequence[str]) -> tuple[int, int] | None:
    """Return the first two columns whose names differ as "node1" and "node2" do."""
    names = [words(cell) for cell in row[:100]]
    found = []
    for i, name in enumerate(names):
        for place, word in enumerate(name):
            before, after = name[:place], name[place + 1 :]
            if NO_END.fullmatch(" ".join(before + after)) or name in (("start",), ("pre",), ("1",)):
                continue
            for second in (second for first, second in PAIRS if first == word):
                partner, third = ((*before, each, *after) for each in (second, THIRD.get(second)))
                if partner in names and third not in names:
                    found.append((i, names.index(partner)))
    return min(found, key=sorted, default=None)
