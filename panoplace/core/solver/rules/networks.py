"""The networks that chosen cameras form, and what each would fall into without one camera.

Method: one depth-first search with low points (Hopcroft and Tarjan) finds the components and, for
every camera, the subtrees that hang on it alone. Cameras are positions in the solution, and sets of
them are the bits of an integer. Invariant: all attributes describe the last solution given.
"""

from __future__ import annotations

import numpy as np

from ...model import Bools, Floats, Ints
from . import bitsets
from .link_graph import LinkGraph


class Networks:
    def __init__(self, graph: LinkGraph, chosen: Ints) -> None:
        self._graph = graph
        self._links = [set(np.flatnonzero(row).tolist()) for row in graph.among(chosen)]
        self._search(chosen)

    def update(self, camera: int, chosen: Ints) -> None:
        """This camera has moved to another candidate."""
        for other in self._links[camera] - {camera}:
            self._links[other].discard(camera)
        is_linked = self._graph.between(chosen[camera : camera + 1], chosen)[0]
        self._links[camera] = set(np.flatnonzero(is_linked).tolist())
        for other in self._links[camera]:
            self._links[other].add(camera)
        self._search(chosen)

    def members(self, network: int) -> Bools:
        """(cameras,): which are in one of `stray`."""
        return np.asarray(bitsets.from_integers([network], len(self._links))[0])

    def touched(self, leaving: Ints, linked: Bools) -> Floats:
        """(leaving, options): how many networks an option links to, once that camera has left.

        `linked` is (cameras, options).
        """
        parts = list(self._networks)
        first_part = []
        for camera in leaving.tolist():
            first_part.append(len(parts))
            parts += self._parts[camera]
        # Without a camera there are the other networks, and the parts of its own.
        exists = np.zeros((len(leaving), len(parts)), dtype=np.float32)
        exists[:, : len(self._networks)] = 1
        for row, camera, first in zip(exists, leaving.tolist(), first_part, strict=True):
            row[self._network_of[camera]] = 0
            row[first : first + len(self._parts[camera])] = 1
        near = np.flatnonzero(linked.any(axis=1))
        holds = bitsets.from_integers(parts, len(linked))[:, near].astype(np.float32)
        touches = np.minimum(holds @ linked[near].astype(np.float32), 1)
        return np.asarray(exists @ touches)

    def _search(self, chosen: Ints) -> None:
        links, cameras = self._links, len(self._links)
        number, low = [0] * cameras, [0] * cameras  # by order of discovery, from 1
        subtree = [1 << camera for camera in range(cameras)]
        parts: list[list[int]] = [[] for _ in range(cameras)]
        networks: list[int] = []
        network_of, discovered = [0] * cameras, 0
        for root in range(cameras):
            if number[root]:
                continue
            number[root] = low[root] = discovered = discovered + 1
            path = [(root, iter(links[root]))]
            while path:
                camera, untried = path[-1]
                for other in untried:
                    if not number[other]:
                        number[other] = low[other] = discovered = discovered + 1
                        path.append((other, iter(links[other])))
                        break
                    if number[other] < low[camera]:
                        low[camera] = number[other]
                else:
                    path.pop()
                    network_of[camera] = len(networks)
                    if path:
                        parent = path[-1][0]
                        subtree[parent] |= subtree[camera]
                        if low[camera] >= number[parent]:  # no link leads round the parent
                            parts[parent].append(subtree[camera])
                        elif low[camera] < low[parent]:
                            low[parent] = low[camera]
            networks.append(subtree[root])
        for camera, its_parts in enumerate(parts):
            if rest := networks[network_of[camera]] - sum(its_parts) - (1 << camera):
                its_parts.append(rest)
        self._networks, self._network_of, self._parts = networks, network_of, parts
        self.parts_without = np.array([len(its_parts) for its_parts in parts])  # (cameras,)
        self.stray = self._all_but_the_largest(chosen)

    def _all_but_the_largest(self, chosen: Ints) -> list[int]:
        """The networks that should be joined to a larger one in their component of the graph."""
        stray, served = [], set()
        for network in sorted(self._networks, key=int.bit_count, reverse=True):
            component = int(self._graph.component[chosen[network.bit_length() - 1]])
            if component in served:
                stray.append(network)
            served.add(component)
        return stray
