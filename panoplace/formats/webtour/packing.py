"""Tables of integers in one small file, as the viewer's `files.ts` reads them.

The file is a zlib stream of little-endian 32-bit integers: the number of tables, each table's rows
and columns, then all their values row by row. Each is stored as its difference from the one
before, because neighbours are alike and small numbers compress well.
"""

from __future__ import annotations

import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...core.model import Ints


def pack(tables: Sequence[ArrayLike]) -> bytes:
    """Each table has two dimensions, and is rounded to integers."""
    rounded = [np.rint(table).astype(np.int64) for table in tables]
    header = [len(rounded), *(size for table in rounded for size in table.shape)]
    values = np.concatenate([header, *(table.ravel() for table in rounded)])
    return zlib.compress(np.diff(values, prepend=0).astype("<i4").tobytes())


def unpack(data: bytes) -> list[Ints]:
    """Raises ValueError for a damaged file."""
    try:
        values = np.frombuffer(zlib.decompress(data), "<i4").cumsum(dtype=np.int64)
        start = 1 + 2 * values[0]
    except (zlib.error, IndexError) as error:
        raise ValueError("not a whole file of tables") from error
    tables = []
    for rows, columns in values[1:start].reshape(-1, 2):
        tables.append(values[start : start + rows * columns].reshape(rows, columns))
        start += rows * columns
    return tables
