"""Undirected graphs: connected components and cut vertices.

Components are found by hooking and pointer jumping (Shiloach and Vishkin), a whole array of edges
at a time. Invariant: a node's label is a node of its own component, and never a higher one.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..model import Bools, Ints


def components(count: int, edges: ArrayLike) -> Ints:
    """For each of `count` nodes, the lowest node that a chain of `edges` (m, 2) joins it to."""
    label = np.arange(count, dtype=np.int64)
    one, other = np.asarray(edges, dtype=np.int64).reshape(-1, 2).T
    while len(one):
        np.minimum.at(label, np.maximum(one, other), np.minimum(one, other))
        while ((above := label[label]) != label).any():
            label = above
        one, other = label[one], label[other]
        apart = one != other
        one, other = one[apart], other[apart]
    return label


def components_of(adjacent: Bools) -> Ints:
    """`components` of a graph given as a symmetric matrix (n, n)."""
    one, other = np.divmod(np.flatnonzero(adjacent), max(len(adjacent), 1))
    once = one < other
    return components(len(adjacent), np.array([one[once], other[once]]).T)


class ShrinkingGraph:
    """A graph from which one node after another is removed."""

    def __init__(self, adjacent: Bools) -> None:
        """`adjacent` is symmetric (n, n), or (n, 0) for a graph without edges."""
        # Sets of nodes are the bits of an int: 5,000 cameras in one hall have 25 million links.
        rows = np.packbits(adjacent, axis=1, bitorder="little")
        self._rows = [int.from_bytes(row.tobytes(), "little") for row in rows]
        self._present = (1 << len(adjacent)) - 1

    def neighbours(self, node: int) -> set[int]:
        bits, found = self._neighbour_bits(node), set()
        while bits:
            highest = bits.bit_length() - 1
            found.add(highest)
            bits ^= 1 << highest
        return found

    def remove(self, node: int) -> None:
        self._present &= ~(1 << int(node))

    def is_cut_vertex(self, node: int) -> bool:
        """Whether removing it would part its neighbours: a search from one must meet the rest."""
        sought = self._neighbour_bits(node)
        front = sought & -sought  # the lowest bit
        unmet = self._present & ~(1 << int(node)) & ~front
        while front and sought & unmet:
            # Neighbours are expanded first, since they usually reach each other directly.
            here = ((front & sought) or front).bit_length() - 1
            new = self._rows[here] & unmet
            front = (front ^ (1 << here)) | new
            unmet ^= new
        return bool(sought & unmet)

    def _neighbour_bits(self, node: int) -> int:
        return self._rows[node] & self._present & ~(1 << int(node))
