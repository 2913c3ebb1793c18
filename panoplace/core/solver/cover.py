"""The set cover, with rows that are generated as they are needed.

    minimise    sum of x[j]
    subject to  sum of x[j] over the candidates j in a row  >=  1    for every row
                x[j] in {0, 1}

A row is either a witness, a tick of wall that stands for all candidates that see it, or an explicit
list of candidates that a `Rule` brings. Invariant: every feasible solution meets every row, and
rows are only ever added. So a bound on the rows so far is a bound for the whole problem.

Throughout, `chosen` is an (n,) array of candidate indices and `x` their (n,) values in the LP.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import best_of_each, offsets
from ..geometry import intervals
from ..model import Bools, Floats, Ints
from ..visibility.reach import Candidates
from ..visibility.spans import Spans

LP_TOLERANCE = 1e-6  # a value or dual value below this is rounding noise
INTEGRALITY = 1e-4  # a value this close to a whole number is one
NO_INDICES: Ints = np.empty(0, dtype=np.int64)


class Rule:
    """A constraint besides seeing the walls, stated as explicit rows on demand.

    Only `violated_rows` is needed; the other methods are short cuts.
    """

    is_degenerate = False  # whether so many solutions tie that the relaxation is a poor guide

    def violated_rows(self, chosen: Ints, x: Floats) -> list[Ints]:
        """Separation: rows that every feasible solution meets and this one does not."""
        raise NotImplementedError

    def is_violated(self, chosen: Ints) -> bool | None:
        """The answer for an integer solution, or None if only finding rows can tell."""
        return None

    def repair(self, chosen: Ints) -> Ints:
        """Candidates to add, where the rule knows a better way than meeting row after row."""
        return NO_INDICES

    def replacements(self, others: Ints) -> Bools | bool:
        """(candidates,): which may complete these others, as far as is quickly known."""
        return True

    def bounding_rows(self, bound: int) -> list[Ints]:
        """Where it is degenerate: an even spread of its rows, if they might raise this bound."""
        return []

    def restricted(self, kept: Ints) -> Rule:
        """The rule for solutions that all hold `kept`, if that makes it quicker."""
        return self


@dataclass
class _Renumbered(Rule):
    """A rule as it looks from a subproblem, which numbers its columns anew."""

    rule: Rule
    kept: Ints
    columns: Ints
    position: Ints  # (candidates,) of each candidate among the columns, or -1

    def violated_rows(self, chosen: Ints, x: Floats) -> list[Ints]:
        x = np.concatenate([np.ones(len(self.kept)), x])
        rows = self.rule.violated_rows(self._with_kept(chosen), x)
        return [_renumbered(row, self.position) for row in rows]

    def is_violated(self, chosen: Ints) -> bool | None:
        return self.rule.is_violated(self._with_kept(chosen))

    def repair(self, chosen: Ints) -> Ints:
        return _renumbered(self.rule.repair(self._with_kept(chosen)), self.position)

    def _with_kept(self, chosen: Ints) -> Ints:
        return np.concatenate([self.kept, self.columns[chosen]])


@dataclass
class Cover:
    """The rows so far. The matrix is never stored: witnesses are looked up in the spans."""

    candidates: Candidates
    target: Ints  # (n, 2) ticks to see
    rules: Sequence[Rule] = ()
    witness: Ints = field(default_factory=lambda: NO_INDICES)  # (rows,) tick, or -1 if explicit
    explicit: dict[int, Ints] = field(default_factory=dict)  # the candidates, by row number

    @property
    def rows(self) -> int:
        return len(self.witness)

    @property
    def is_degenerate(self) -> bool:
        return any(rule.is_degenerate for rule in self.rules)

    def copy(self) -> Cover:
        # The witnesses are read first, in case a late search is still adding rows.
        return replace(self, witness=self.witness, explicit=dict(self.explicit))

    def with_only(self, rows: Ints) -> Cover:
        """A copy that has stated only these rows."""
        part = Cover(self.candidates, self.target, self.rules)
        on_wall = self.witness[rows] >= 0
        part.add_witnesses(np.unique(self.witness[rows[on_wall]]))
        part.add_rows([self.explicit[row] for row in rows[~on_wall].tolist()])
        return part

    def add_witnesses(self, ticks: Ints) -> None:
        self.witness = np.concatenate([self.witness, ticks])

    def add_rows(self, rows: Sequence[Ints]) -> None:
        """Add explicit rows. An empty one, which nothing could meet, is left out."""
        rows = [row for row in rows if len(row)]
        self.explicit.update(enumerate(rows, self.rows))
        self.add_witnesses(np.full(len(rows), -1))

    def nonzeros(self, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
        """The ones of a submatrix, as positions in `rows` and in `columns`."""
        on_wall, explicit = self._by_kind(rows)
        column, row = self.candidates.spans.take(columns).holding(self.witness[rows[on_wall]])
        row = on_wall[row]
        if len(explicit):
            position = self._positions(columns)
            found = [_renumbered(self.explicit[i], position) for i in rows[explicit].tolist()]
            row = np.concatenate([row, np.repeat(explicit, [len(hits) for hits in found])])
            column = np.concatenate([column, *found])
        return row, column

    def column_sums(self, rows: Ints, weight: Floats) -> Floats:
        """(candidates,): for each, the total weight of those of these rows that it is in."""
        on_wall, explicit = self._by_kind(rows)
        spans = self.candidates.spans
        # With the running total of the weights along the walls, a span takes one subtraction.
        lo, hi, stops = spans.stops
        below = np.zeros(len(stops) + 1)
        next_stop = np.searchsorted(stops, self.witness[rows[on_wall]], side="right")
        np.cumsum(np.bincount(next_stop, weight[on_wall], len(below)), out=below)
        sums = spans.total(below[hi] - below[lo])
        for i in explicit.tolist():
            sums[self.explicit[rows[i]]] += weight[i]
        return sums

    def row_sums(self, chosen: Ints) -> Ints:
        """(rows,): how many chosen candidates each row holds."""
        row, _ = self.nonzeros(np.arange(self.rows), chosen)
        return np.bincount(row, minlength=self.rows)

    def separate(self, chosen: Ints, x: Floats | None = None) -> bool:
        """Add rows that this solution violates, and say whether there were any."""
        before = self.rows
        x = np.ones(len(chosen)) if x is None else x
        self.add_witnesses(_least_seen(self.candidates.spans.take(chosen), x, self.target))
        for rule in self.rules:
            self.add_rows(rule.violated_rows(chosen, x))
        return self.rows > before

    def is_feasible(self, chosen: Ints) -> bool:
        """Whether an integer solution meets every row, stated or not."""
        if len(intervals.subtract(self.target, self.candidates.spans.take(chosen).seen())):
            return False
        verdicts = [rule.is_violated(chosen) for rule in self.rules]
        if any(verdicts) or (self.explicit and not self.row_sums(chosen).all()):
            return False
        return None not in verdicts or not self.separate(chosen)

    def repair(self, chosen: Ints) -> Ints:
        """Candidates that the rules would add."""
        return np.concatenate([NO_INDICES, *(rule.repair(chosen) for rule in self.rules)])

    def restricted(self, kept: Ints, columns: Ints) -> Cover:
        """The subproblem on `columns`, renumbered, that remains once `kept` are chosen."""
        position = self._positions(columns)
        rest = Cover(
            self.candidates.take(columns),
            intervals.subtract(self.target, self.candidates.spans.take(kept).seen()),
            [_Renumbered(rule.restricted(kept), kept, columns, position) for rule in self.rules],
        )
        unmet = np.flatnonzero(self.row_sums(kept) == 0)
        on_wall, explicit = self._by_kind(unmet)
        rest.add_witnesses(np.union1d(self.witness[unmet[on_wall]], ends_of(rest.target)))
        rest.add_rows([_renumbered(self.explicit[i], position) for i in unmet[explicit].tolist()])
        return rest

    def _positions(self, columns: Ints) -> Ints:
        position = np.full(len(self.candidates), -1)
        position[columns] = np.arange(len(columns))
        return position

    def _by_kind(self, rows: Ints) -> tuple[Ints, Ints]:
        """Positions in `rows` of the witnesses, in tick order, and of the explicit rows."""
        order = np.argsort(self.witness[rows], kind="stable")
        explicit = np.count_nonzero(self.witness[rows] < 0)
        return order[explicit:], order[:explicit]


def _renumbered(candidates: Ints, position: Ints) -> Ints:
    """The new positions of those candidates that have one."""
    positions = position[candidates]
    return positions[positions >= 0]


def ends_of(ticks: Ints) -> Ints:
    """The first and the last tick of each of (n, 2) intervals."""
    return np.concatenate([ticks[:, 0], ticks[:, 1] - 1])


def undercovered(spans: Spans, x: Floats, target: Ints) -> tuple[Ints, Ints, Floats]:
    """The pieces of the target whose cameras' values add up to less than 1: (lo, hi, that sum)."""
    # Walk along the walls: a span's value is added where it starts and taken off where it stops.
    value = x[spans.owner]
    stops = np.concatenate([spans.lo, spans.hi, target.ravel()])
    change = np.concatenate([value, -value, np.zeros(target.size)])
    order = np.argsort(stops, kind="stable")
    lo, hi, total = stops[order[:-1]], stops[order[1:]], np.cumsum(change[order])[:-1]
    is_short = (hi > lo) & (total < 1 - INTEGRALITY) & intervals.holds(target, lo)
    return lo[is_short], hi[is_short], total[is_short]


def _least_seen(spans: Spans, x: Floats, target: Ints) -> Ints:
    """The most violated witness of each unbroken undercovered stretch."""
    lo, hi, total = undercovered(spans, x, target)
    stretch = offsets(lo[1:] != hi[:-1])[: len(lo)]
    return ((lo + hi) // 2)[best_of_each(stretch, -total)]
