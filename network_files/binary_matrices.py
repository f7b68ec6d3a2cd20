"""Matrices saved by numpy, scipy and MATLAB. Nothing is ever unpickled."""

import io
import math
import struct
import zlib
from typing import Any

import numpy as np

from network_files.archives import damaged
from network_files.matrices import fold_matrix, number_sides
from network_files.parsed_network import ParsedNetwork
from network_files.problems import Doubt, NetworkFileError, check_counts, check_depth, check_size

# The kinds of element in a MATLAB file. scipy crashes on one that is unknown or out of place.
MATRIX, COMPRESSED = 14, 15
PLAIN = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)


def parse_numpy(data: bytes, parsed: ParsedNetwork) -> None:
    """Read what `numpy.save`, `numpy.savez` or `scipy.sparse.save_npz` wrote."""
    import scipy.sparse

    with damaged("numpy file"):
        try:
            saved = np.load(io.BytesIO(data), allow_pickle=False)
            arrays = {"array": saved} if isinstance(saved, np.ndarray) else dict(saved)
        except ValueError as error:
            if "allow_pickle" not in str(error):
                raise
            raise NetworkFileError(
                "it holds pickled Python objects, which could run code and are never loaded; "
                "save numbers with numpy.save or scipy.sparse.save_npz"
            ) from None
        if {"format", "shape", "data"} <= arrays.keys():
            check_counts(nodes=int(arrays["shape"].max()))
            arrays = {"matrix": scipy.sparse.load_npz(io.BytesIO(data))}
        _read_matrix(arrays, parsed)


def parse_matlab(data: bytes, parsed: ParsedNetwork) -> None:
    """Read a MATLAB file of version 5 to 7, with the matrix alone or in a struct."""
    import scipy.io

    with damaged("MATLAB file"):
        _check_elements(memoryview(data)[128:], "<" if data[126:128] == b"IM" else ">", 0)
        arrays = {}
        for name, value in scipy.io.loadmat(io.BytesIO(data)).items():
            arrays[name] = value
            if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
                arrays |= {f"{name}.{key}": value.flat[0][key] for key in value.dtype.names}
        _read_matrix(arrays, parsed)


def _check_elements(data: memoryview, order: str, depth: int, nests: bool = True) -> int:
    """Hold a MATLAB file to the limits before scipy, which has none, reads it. Return its size."""
    check_depth(depth)
    start = total = 0
    while start + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, start)
        size = 0 if kind >> 16 else size  # a small element lies within its tag
        body = data[start + 8 : start + 8 + size]
        allowed = kind & 0xFFFF in PLAIN or (nests and kind in (MATRIX, COMPRESSED))
        if len(body) < size or not allowed:
            raise ValueError("an element is of no known kind, or longer than the file")
        if kind == COMPRESSED:
            stream, length = zlib.decompressobj(), total
            for piece in range(0, size, 4096):  # measure first, and keep nothing
                check_size(length := length + len(stream.decompress(body[piece : piece + 4096])))
            total += _check_elements(memoryview(zlib.decompress(body)), order, depth + 1)
        elif kind == MATRIX and size >= 32:
            flags, _, _, length = struct.unpack_from(order + "4I", body, 8)
            shape = struct.unpack_from(f"{order}{min(length // 4, 32)}i", body, 24)
            holds = flags & 255  # 1 to 3 for cells and structs, 4 to 15 for text and numbers
            if (holds < 4 and math.prod(shape) > size) or (holds < 16 and len(shape) < 2):
                raise ValueError("an array's shape does not fit what it holds")
            _check_elements(body, order, depth + 1, nests=not 4 <= holds < 16)
        total += size
        start += 8 + size + (0 if kind == COMPRESSED else -size % 8)  # padded to 8 bytes
    return total


def _read_matrix(arrays: dict[str, Any], parsed: ParsedNetwork) -> None:
    """Choose the array that holds the network, and read it as a matrix or as a list of edges."""
    matrices = {
        name: array
        for name, array in arrays.items()
        if getattr(array, "ndim", 0) == 2 and array.dtype.kind in "biuf" and min(array.shape) > 1
    }
    square = [name for name, array in matrices.items() if array.shape[0] == array.shape[1]]
    name = parsed.pick(list(matrices), square, "matrix of numbers")
    parsed.unread.update(
        f"the array {key!r}" for key in arrays if key not in matrices and key[0] != "_"
    )
    matrix = matrices[name]
    height, width = matrix.shape
    if isinstance(matrix, np.ndarray) and min(height, width) <= 3 and not parsed.options.two_mode:
        pairs = matrix if width <= 3 else matrix.T  # two ends, and perhaps a weight
        whole = np.isfinite(pairs[:, :2]).all() and (pairs[:, :2] % 1 == 0).all()
        if whole and parsed.options.format == "edges":
            return _read_pairs(pairs, parsed)
        if whole and height != width:
            raise Doubt(
                f"the array is {height:,} by {width:,}, and begins {pairs[:3].tolist()}",
                {"--format edges": "it lists edges", "--two-mode": "it joins rows to columns"},
            )
    _read_entries(matrix, parsed)


def _read_pairs(pairs: np.ndarray, parsed: ParsedNetwork) -> None:
    """Read an array that has a row for each edge."""
    check_counts(edges=len(pairs))
    parsed.nodes_declared = False
    for u, v, *weight in pairs.tolist():
        values = {"weight": weight[0]} if weight else None
        parsed.add_edge(str(int(u)), str(int(v)), 0, values, weighted=bool(weight))


def _read_entries(matrix: Any, parsed: ParsedNetwork) -> None:
    """Read every finite entry other than zero, of a dense or a sparse matrix, as an edge."""
    import scipy.sparse

    dense = isinstance(matrix, np.ndarray)
    rows, columns = number_sides(parsed, matrix.shape[0], matrix.shape[1], start=0)
    if dense:
        present = np.isfinite(matrix) & (matrix != 0)
        check_counts(edges=int(present.sum()))
        places, values = np.nonzero(present), matrix[present]
    else:
        check_counts(edges=matrix.nnz)
        if hasattr(matrix, "check_format"):
            matrix.check_format()  # scipy trusts the indices
        matrix = scipy.sparse.coo_array(matrix)
        matrix.sum_duplicates()
        places, values = matrix.coords, matrix.data
    for i, j, value in zip(places[0].tolist(), places[1].tolist(), values.tolist(), strict=True):
        if value and math.isfinite(value):
            parsed.add_edge(rows[i], columns[j], 0, {"weight": value}, weighted=value != 1)
    missing = int(np.count_nonzero(~np.isfinite(matrix if dense else values)))
    fold_matrix(parsed, mirrored=rows is columns, missing=missing)
