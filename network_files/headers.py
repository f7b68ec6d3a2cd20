"""What the names of a table's columns say about them."""

import re
from collections.abc import Sequence

END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    *(("src", other) for other in ("dst", "dest", "tgt", "trg")),
    ("source", "destination"),
    ("origin", "destination"),
    ("origin", "dest"),
)
# Weaker signs: "gene1, gene2" names the ends, but "class1, class2" may only describe them.
PAIRS = (
    *END_NAMES,
    *re.findall(
        r"(\w+)/(\w+)",
        "1/2 a/b i/j u/v first/second source/dest start/end head/tail subject/object ego/alter "
        "sender/receiver sender/recipient caller/callee citing/cited parent/child bait/prey "
        "follower/followee regulator/target tf/target pre/post",
    ),
)
# With a third, as in "friend1, friend2, friend3", the columns are a list and no pair.
THIRD = {"2": "3", "b": "c", "j": "k", "second": "third"}
NO_END = re.compile(
    r"(?:\w+ )*(?:t|ts|time|timestamp|stamp|datetime|date|day|month|year|step|wave|period|frame|"
    r"layer|weight|score|value|count|rating|sign|type|kind|interaction|relation|relationship|"
    r"predicate|edge|record|row|index|valid)(?: id| no| number)?"
)
# In a header such as "user, friend", both columns hold one kind of node.
ROLE = re.compile(
    "friend|follow|neighbo|partner|parent|child|manager|boss|contact|other|who|cit|ref|node|"
    "vertex|source|target|send|rece|from|col|coauth|trust|peer"
)
KIND = re.compile(
    "movie|film|item|product|event|group|paper|article|book|song|track|artist|tag|club|board|"
    "company|project|course|plant|pollinator|site|disease|venue|topic|skill|committee|team"
)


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
    for rank, (source, target) in enumerate(END_NAMES):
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
