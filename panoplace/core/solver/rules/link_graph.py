"""Which candidates can be linked, as a graph of packed bits."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...geometry.graph import components_of
from ...model import Bools, Floats, Ints
from ...parallel import each
from ...visibility.links import LinkRegion
from ..board import Clock
from ..cover import NOBODY

_BLOCK = 512  # candidates whose neighbours are unpacked at a time


@dataclass(frozen=True)
class Network:
    bits: NDArray[np.uint64]  # (n, words); every candidate that can link neighbours itself

    @staticmethod
    def of(passage: LinkRegion, points: Floats, clock: Clock) -> Network:
        bits = np.zeros((len(points), -(-len(points) // 64)), dtype=np.uint64)
        reach = passage.longest or np.inf

        def fill(first: int) -> None:
            clock.check()
            eyes, x = points[first : first + _BLOCK], points[:, 0]
            near = np.flatnonzero((x >= eyes[:, 0].min() - reach) & (x <= eyes[:, 0].max() + reach))
            word = near[0] // 64
            words = _packed(passage.clear(eyes, points[word * 64 : near[-1] + 1]))
            bits[first : first + _BLOCK, word : word + words.shape[1]] = words

        each(fill, range(0, len(points), _BLOCK))
        return Network(bits)

    def take(self, nodes: Ints) -> Network:
        blocks = np.array_split(self.bits[nodes].view(np.uint8), 1 + len(nodes) // _BLOCK)
        rows = (np.unpackbits(block, axis=1).take(nodes, axis=1) for block in blocks)
        return Network(np.concatenate([_packed(block) for block in rows]))

    def __len__(self) -> int:
        return len(self.bits)

    def near(self, nodes: Ints) -> Bools:
        """The neighbours of any of these."""
        either = np.bitwise_or.reduce(self.bits[nodes], axis=0)
        return np.unpackbits(either.view(np.uint8), count=len(self)).view(bool)

    def between(self, rows: Ints, columns: Ints) -> Bools:
        picked = self.bits[rows].view(np.uint8).take(columns >> 3, axis=1)
        return (picked & (128 >> (columns & 7)).astype(np.uint8)) != 0

    def among(self, nodes: Ints) -> Bools:
        clear = self.between(nodes, nodes)
        return clear | clear.T

    def border(self, start: Bools, barred: Bools) -> Bools:
        """Everything that a walk from `start` meets without passing through a barred node."""
        met, front = start.copy(), np.flatnonzero(start & ~barred)
        while len(front):
            new = self.near(front) & ~met
            met |= new
            front = np.flatnonzero(new & ~barred)
        return met

    @cached_property
    def island(self) -> Ints:
        """For each candidate, the first of all those that some chain of links reaches."""
        island, none = np.full(len(self), -1), np.zeros(len(self), dtype=bool)
        while island.min(initial=0) < 0:
            first = island.argmin()
            island[self.border(np.arange(len(self)) == first, none) & (island < 0)] = first
        return island

    def is_joined(self, chosen: Ints) -> bool:
        groups = components_of(self.among(chosen))
        return len(np.unique(groups)) == len(np.unique(self.island[chosen]))

    def joining(self, others: Ints) -> Bools:
        """The candidates that, added to the others, leave one network on each island."""
        able, group = np.ones(len(self), dtype=bool), components_of(self.among(others))
        firsts = np.unique(group)
        islands = self.island[others[firsts]]
        for first, island in zip(firsts.tolist(), islands.tolist(), strict=True):
            is_whole = np.count_nonzero(islands == island) == 1
            able &= self.near(others[group == first]) | ((self.island != island) & is_whole)
        return able

    def joiners(self, chosen: Ints) -> Ints:
        """Candidates that join the chosen ones of each island, by shortest chains."""
        group = np.full(len(self), -1)
        group[chosen] = components_of(self.among(chosen))
        added, pending = NOBODY, np.argsort(np.bincount(group[chosen]), kind="stable").tolist()
        for name in pending:
            mine = np.flatnonzero(group == name)
            others = (group >= 0) & (group != name) & np.isin(self.island, self.island[mine[:1]])
            chain = self._chain(mine, others, group) if others.any() else NOBODY
            if len(chain):
                group[np.isin(group, group[self.near(chain) & others])] = group[chain] = name
                added = np.concatenate([added, chain])
                pending.append(name)
        return added

    def _chain(self, start: Ints, goal: Bools, group: Ints) -> Ints:
        """The fewest unchosen candidates that lead from `start` to a goal."""
        beside_goal = self.near(np.flatnonzero(goal))
        layers, met = [start], group >= 0
        while True:
            layer = np.flatnonzero(self.near(layers[-1]) & ~met)
            if not len(layer):
                return NOBODY
            if beside_goal[layer].any():
                break
            met[layer] = True
            layers.append(layer)
        ends, goals = layer[beside_goal[layer]], np.flatnonzero(goal)
        goals = goals[np.argsort(group[goals], kind="stable")]
        firsts = np.unique(group[goals], return_index=True)[1]
        joins = np.logical_or.reduceat(self.between(goals, ends), firsts).sum(axis=0)
        chain = [ends[joins.argmax()]]
        for layer in layers[:0:-1]:
            chain.append(layer[self.between(layer, np.array(chain[-1:]))[:, 0].argmax()])
        return np.array(chain)


def _packed(clear: NDArray[Any]) -> NDArray[np.uint64]:
    whole_words = np.pad(clear, ((0, 0), (0, -clear.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(whole_words, axis=1)).view(np.uint64)
