"""A chain of networks as a few bytes: each snapshot is coded by how it differs from the last.

book/stored_results.md describes the bytes, and reads them with numpy alone.
"""

import lzma

import numpy as np
import pandas as pd

from lib.stored_networks import WORD

COLUMNS = ["u", "v", "snapshot"]
MOST_NODES = 2**24  # so that a snapshot's number and both ends of an edge fit in one word


def is_chain(table: pd.DataFrame) -> bool:
    """Whether `lib.stored_networks.decode` would give back this very table.

    It must list distinct edges in order, by snapshot (0, 1, 2 and so on), then `u`, then `v`.
    """
    if list(table.columns) != COLUMNS or table.empty or any(table.dtypes != np.int64):
        return False
    u, v, snapshot = table.to_numpy().T
    if min(u.min(), v.min()) < 0 or max(u.max(), v.max()) >= MOST_NODES:
        return False
    is_next_snapshot = np.diff(snapshot) == 1
    is_later_edge = (np.diff(snapshot) == 0) & (np.diff(u * MOST_NODES + v) > 0)
    return bool(snapshot[0] == 0 and (is_next_snapshot | is_later_edge).all())


def encode(table: pd.DataFrame) -> bytes:
    """A table for which `is_chain` holds, as one xz stream."""
    u, v, snapshot = table.to_numpy().T
    size = max(u.max(), v.max()) + 1
    before, gone, gaps = np.empty(0, WORD), [], []
    # An edge is one number, its key. For each snapshot, note which keys of the last one are gone,
    # and the gaps between the keys that are new.
    for keys in np.split(u * size + v, np.flatnonzero(np.diff(snapshot)) + 1):
        gone.append(~np.isin(before, keys, assume_unique=True))
        gaps.append(np.diff(np.setdiff1d(keys, before, assume_unique=True), prepend=0))
        before = keys
    header = np.array([size, len(gaps), *map(len, gaps)], WORD)
    # Gaps are small, so grouping their bytes by rank makes long runs of zeros, which xz packs well.
    planes = np.concatenate(gaps).astype(WORD).view(np.uint8).reshape(-1, WORD.itemsize).T
    parts = header, planes, np.packbits(np.concatenate(gone))
    return lzma.compress(b"".join(part.tobytes() for part in parts))
