"""The covering problem. A row lists candidates of which at least one must be chosen."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import best_of_each, offsets
from ..geometry import intervals
from ..model import Bools, Floats, Ints
from ..visibility.reach import Candidates
from ..visibility.spans import Spans

SLACK = 1e-6  # of a linear programme's numbers
NOBODY: Ints = np.empty(0, dtype=np.int64)


class Rule:
    """A demand besides seeing the walls, which the cover meets through listed rows."""

    is_spread_out = False  # whether so many choices tie that the relaxation is a poor guide

    def short_rows(self, chosen: Ints, share: Floats) -> list[Ints]:
        """Rows that every right choice meets and this one, with `share` of each, does not."""
        raise NotImplementedError

    def objects_to(self, chosen: Ints) -> bool | None:
        """The answer for a whole choice, where the rule has a quicker way than finding rows."""
        return None

    def mend(self, chosen: Ints) -> Ints:
        """Candidates to add, where the rule knows a better way than meeting row after row."""
        return NOBODY

    def stand_ins(self, others: Ints) -> Bools | bool:
        """The candidates that may still complete these others, as far as is quickly known."""
        return True

    def around(self, kept: Ints) -> Rule:
        """The rule for choices that all hold `kept`, if that makes it quicker."""
        return self


@dataclass
class _Within(Rule):
    """A rule as it looks from a part of the problem."""

    rule: Rule
    kept: Ints
    columns: Ints
    place: Ints  # of each candidate among the columns, or -1

    def short_rows(self, chosen: Ints, share: Floats) -> list[Ints]:
        share = np.concatenate([np.ones(len(self.kept)), share])
        return [_among(self.place, row) for row in self.rule.short_rows(self._whole(chosen), share)]

    def objects_to(self, chosen: Ints) -> bool | None:
        return self.rule.objects_to(self._whole(chosen))

    def mend(self, chosen: Ints) -> Ints:
        return _among(self.place, self.rule.mend(self._whole(chosen)))

    def _whole(self, chosen: Ints) -> Ints:
        return np.concatenate([self.kept, self.columns[chosen]])


@dataclass
class Cover:
    """Rows are witnesses on the walls, or lists that rules bring. They only ever grow."""

    candidates: Candidates
    target: Ints  # the ticks to see
    rules: Sequence[Rule] = ()
    witness: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))  # -1: listed
    listed: dict[int, Ints] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return len(self.witness)

    @property
    def is_spread_out(self) -> bool:
        return any(rule.is_spread_out for rule in self.rules)

    def copy(self) -> Cover:
        return replace(self, listed=dict(self.listed))

    def add_witnesses(self, ticks: Ints) -> None:
        self.witness = np.concatenate([self.witness, ticks])

    def add_rows(self, rows: Sequence[Ints]) -> None:
        rows = [row for row in rows if len(row)]
        self.listed.update(enumerate(rows, self.rows))
        self.add_witnesses(np.full(len(rows), -1))

    def pairs(self, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
        """The ones of a submatrix, as positions in `rows` and in `columns`."""
        on_wall, listed = self._by_kind(rows)
        column, row = self.candidates.spans.take(columns).holding(self.witness[rows[on_wall]])
        row = on_wall[row]
        if len(listed):
            place = np.full(len(self.candidates), -1)
            place[columns] = np.arange(len(columns))
            found = [_among(place, self.listed[i]) for i in rows[listed].tolist()]
            row = np.concatenate([row, np.repeat(listed, [len(hits) for hits in found])])
            column = np.concatenate([column, *found])
        return row, column

    def load(self, rows: Ints, weight: Floats) -> Floats:
        """For every candidate, the total weight of those rows that it is in."""
        on_wall, listed = self._by_kind(rows)
        spans = self.candidates.spans
        lo, hi, stops = spans.stops
        below = np.zeros(len(stops) + 1)
        at = np.searchsorted(stops, self.witness[rows[on_wall]], side="right")
        np.cumsum(np.bincount(at, weight[on_wall], len(below)), out=below)
        load = spans.total(below[hi] - below[lo])
        for i in listed.tolist():
            load[self.listed[rows[i]]] += weight[i]
        return load

    def depth(self, chosen: Ints, share: Floats | None = None) -> Floats:
        """How many chosen candidates each row holds."""
        row, column = self.pairs(np.arange(self.rows), chosen)
        return np.bincount(row, None if share is None else share[column], self.rows).astype(float)

    def separate(self, chosen: Ints, share: Floats | None = None) -> bool:
        """Add rows that this choice leaves short, and say whether there were any."""
        before = self.rows
        share = np.ones(len(chosen)) if share is None else share
        self.add_witnesses(_thinnest(self.candidates.spans.take(chosen), share, self.target))
        for rule in self.rules:
            self.add_rows(rule.short_rows(chosen, share))
        return self.rows > before

    def is_met_by(self, chosen: Ints) -> bool:
        if len(intervals.subtract(self.target, self.candidates.spans.take(chosen).seen())):
            return False
        verdicts = [rule.objects_to(chosen) for rule in self.rules]
        if any(verdicts) or (self.listed and not self.depth(chosen).all()):
            return False
        return None not in verdicts or not self.separate(chosen)

    def mend(self, chosen: Ints) -> Ints:
        return np.concatenate([NOBODY, *(rule.mend(chosen) for rule in self.rules)])

    def around(self, kept: Ints, columns: Ints) -> Cover:
        """What remains to be done with `columns`, renumbered, once `kept` are chosen."""
        place = np.full(len(self.candidates), -1)
        place[columns] = np.arange(len(columns))
        rest = Cover(
            self.candidates.take(columns),
            intervals.subtract(self.target, self.candidates.spans.take(kept).seen()),
            [_Within(rule.around(kept), kept, columns, place) for rule in self.rules],
        )
        short = np.flatnonzero(self.depth(kept) == 0)
        on_wall, listed = self._by_kind(short)
        rest.add_witnesses(np.union1d(self.witness[short[on_wall]], ends_of(rest.target)))
        rest.add_rows([_among(place, self.listed[i]) for i in short[listed].tolist()])
        return rest

    def _by_kind(self, rows: Ints) -> tuple[Ints, Ints]:
        """Positions in `rows` of the witnesses, in tick order, and of the listed rows."""
        order = np.argsort(self.witness[rows], kind="stable")
        listed = np.count_nonzero(self.witness[rows] < 0)
        return order[listed:], order[:listed]


def _among(place: Ints, row: Ints) -> Ints:
    places = place[row]
    return places[places >= 0]


def ends_of(ticks: Ints) -> Ints:
    return np.concatenate([ticks[:, 0], ticks[:, 1] - 1])


def thin_pieces(spans: Spans, share: Floats, target: Ints) -> tuple[Ints, Ints, Floats]:
    """The pieces of the target that are seen less than once in all: (lo, hi, how often)."""
    weight = share[spans.owner]
    stops = np.concatenate([spans.lo, spans.hi, target.ravel()])
    order = np.argsort(stops, kind="stable")
    depth = np.cumsum(np.concatenate([weight, -weight, np.zeros(target.size)])[order])[:-1]
    lo, hi = stops[order[:-1]], stops[order[1:]]
    thin = (hi > lo) & (depth < 1 - 100 * SLACK) & intervals.holds(target, lo)
    return lo[thin], hi[thin], depth[thin]


def _thinnest(spans: Spans, share: Floats, target: Ints) -> Ints:
    """The least seen tick of each thin stretch."""
    lo, hi, depth = thin_pieces(spans, share, target)
    stretch = offsets(lo[1:] != hi[:-1])[: len(lo)]
    return ((lo + hi) // 2)[best_of_each(stretch, -depth)]
