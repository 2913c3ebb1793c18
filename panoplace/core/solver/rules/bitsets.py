"""Sets as bits, in two forms.

Large sets of candidates are rows of 64-bit words, for numpy. Small sets, of a few hundred nodes at
most, are Python integers, whose operations cost far less than a call into numpy. Invariant: in
both, member i is bit i, counted from the lowest bit of the first byte.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ...model import Bools, Ints

Words = NDArray[np.uint64]


def packed(matrix: Bools) -> Words:
    """(sets, members) as (sets, words)."""
    words = np.zeros((len(matrix), (matrix.shape[1] + 63) // 64), dtype=np.uint64)
    some_bytes = np.packbits(matrix, axis=1, bitorder="little")
    words.view(np.uint8)[:, : some_bytes.shape[1]] = some_bytes
    return words


def unpacked(words: Words, members: int) -> Bools:
    """(..., words) as (..., members)."""
    return np.unpackbits(words.view(np.uint8), axis=-1, count=members, bitorder="little").view(bool)


def columns(words: Words, members: Ints) -> Bools:
    """(sets, len(members)): which of these members each of (sets, words) holds."""
    picked = words.view(np.uint8).take(members >> 3, axis=1)
    return np.asarray(picked & (1 << (members & 7)).astype(np.uint8) != 0)


def as_integers(matrix: Bools) -> list[int]:
    """Each row of (sets, members) as an integer."""
    rows = np.packbits(matrix, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def from_integers(sets: Sequence[int], members: int) -> Bools:
    """Integers as (sets, members)."""
    width = (members + 7) // 8
    data = b"".join([bits.to_bytes(width, "little") for bits in sets])
    rows = np.frombuffer(data, dtype=np.uint8).reshape(len(sets), width)
    return np.unpackbits(rows, axis=1, count=members, bitorder="little").view(bool)


def members_of(bits: int) -> Iterator[int]:
    """The members of an integer, the highest first."""
    while bits:
        member = bits.bit_length() - 1
        bits ^= 1 << member
        yield member
