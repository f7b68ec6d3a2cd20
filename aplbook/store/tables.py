"""Tables as CSV text. Fresh results take this form too, so every route gives the same frame."""

import base64
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from aplbook.store import chains
from aplbook.store.units import StoreError, Tables
from lib.stored_networks import decode

TABLE_NAME = re.compile(r"[a-z0-9][a-z0-9_-]*")
_CONTROL = re.compile(r"[\x00-\x1f\ufeff]")
_TYPES = {
    "boolean": "bool",
    "integer": "int64",
    "floating": "float64",
    "mixed-integer-float": "float64",
    "string": "str",
    "empty": "str",
}


@dataclass(frozen=True)
class Piece:
    """One unit's rows of one table: each column's type, and a line of CSV for each row.

    The edges of a chain of networks are too many for that, so their `text` is a coded stream.
    """

    columns: dict[str, str]
    text: str
    is_chain: bool = False

    @classmethod
    def of_chain(cls, stream: bytes) -> "Piece":
        """The piece that holds the result of `chains.encode`."""
        return cls(dict.fromkeys(chains.COLUMNS, "int64"), base64.b64encode(stream).decode(), True)

    def content(self) -> bytes:
        """What a stored file holds for this piece."""
        return base64.b64decode(self.text) if self.is_chain else self.text.encode()


@dataclass(frozen=True)
class Outcome:
    """All that a unit gave: its tables, and how they were made (times, code and environment)."""

    pieces: dict[str, Piece]
    made: dict[str, Any]

    def tables(self) -> Tables:
        """The pieces as data frames."""
        return {name: to_frame(name, [piece]) for name, piece in self.pieces.items()}


def to_pieces(tables: Tables) -> dict[str, Piece]:
    """Encode what a unit's function returned, refusing whatever CSV would not bring back."""
    if not isinstance(tables, dict) or not tables:
        raise StoreError("A unit must return a dict of one or more DataFrames.")
    return {name: _to_piece(name, frame) for name, frame in tables.items()}


def _to_piece(name: str, frame: pd.DataFrame) -> Piece:
    if not (isinstance(name, str) and TABLE_NAME.fullmatch(name)):
        raise StoreError(f"{name!r} cannot name a table. Use small letters, digits, _ and -.")
    if not isinstance(frame, pd.DataFrame):
        raise StoreError(f"The table {name} is a {type(frame).__name__}. Return a DataFrame.")
    if any(frame.index.names):
        raise StoreError(f"The index of the table {name} would be lost. Call reset_index().")
    if not frame.columns.is_unique or not all(map(_is_line, frame.columns)):
        raise StoreError(f"Name the columns of the table {name} with distinct lines of text.")
    if chains.is_chain(frame):
        return Piece.of_chain(chains.encode(frame))
    columns = {column: _type_of(frame[column], name) for column in frame.columns}
    if frame.empty:
        return Piece(columns, "")
    text = frame.astype(columns).to_csv(
        header=False, index=False, na_rep="nan", lineterminator="\n"
    )
    return Piece(columns, text)


def _is_line(value: object) -> bool:
    return isinstance(value, str) and not _CONTROL.search(value)


def _type_of(column: pd.Series, table: str) -> str:
    """The type under which a column is stored, if its values would come back unchanged."""
    values = column.to_numpy()
    kind = _TYPES.get(pd.api.types.infer_dtype(values, skipna=False))
    if kind is None or not _fits(values, kind):
        raise StoreError(
            f"The column {column.name} of the table {table} cannot be stored. Fill it with one "
            "of: 64-bit integers, floats (NaN for a missing value), booleans, lines of text."
        )
    return kind


def _fits(values: np.ndarray, kind: str) -> bool:
    if kind == "str":
        return all(map(_is_line, values))
    if kind == "int64" and len(values):
        return max(-int(values.min()), int(values.max())) < 2**63
    return True


def filled(name: str, pieces: Sequence[Piece]) -> Sequence[Piece]:
    """The pieces with rows (or else the first piece), checked to have the same columns."""
    pieces = [piece for piece in pieces if piece.text] or pieces[:1]
    for piece in pieces:
        if list(piece.columns) != list(pieces[0].columns):
            raise StoreError(
                f"Units disagree on the columns of the table {name}: {list(pieces[0].columns)} "
                f"and {list(piece.columns)}. Give them the same columns, or two tables."
            )
    return pieces


def to_frame(name: str, pieces: Sequence[Piece]) -> pd.DataFrame:
    """The pieces' rows, in order."""
    frames, kind = [], attrgetter("columns", "is_chain")
    # Neighbours with the same types are parsed in one go, which is much faster than one by one.
    for (columns, is_chain), alike in groupby(filled(name, pieces), kind):
        if is_chain:
            frames += [decode(piece.content()) for piece in alike]
        else:
            frames.append(_parse(columns, "".join(piece.text for piece in alike)))
    return pd.concat(frames, ignore_index=True)


def _parse(columns: dict[str, Any], text: str) -> pd.DataFrame:
    if not text:
        return pd.DataFrame({column: pd.Series(dtype=kind) for column, kind in columns.items()})
    return pd.read_csv(
        io.StringIO(text),
        names=list(columns),
        dtype={column: kind for column, kind in columns.items() if kind != "float64"},
        # Python's float is exact to the last bit, which pandas's is not in every release.
        converters={column: float for column, kind in columns.items() if kind == "float64"},
        na_filter=False,
        skip_blank_lines=False,
    )
