"""Which searches a job needs, and in what order."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..geometry import intervals
from ..model import Ints
from ..summary import counted
from ..visibility.site import Site
from .board import Clock
from .budget.local_search import Trade
from .budget.search import best_bargain
from .centring import settled
from .cover import NOBODY, Cover
from .goal import cover_of
from .rules.connectivity import Linking
from .rules.floor_cover import Flooring
from .rules.link_nodes import link_nodes
from .set_cover.column_generation import Refiner
from .set_cover.greedy import complete
from .set_cover.reduce import undominated
from .set_cover.search import fewest
from .supervisor import Supervisor

_FIRST_NODES, _NODES = 800, 6000
_WALLS_ALONE, _EVERYTHING = 0.35, 0.55  # of the time limit, where another search follows


@dataclass(frozen=True)
class Selection:
    trade: Trade
    chosen: Ints
    bound: int = 0
    fuller: Ints | None = None  # where wall is left unseen: a choice that sees it all
    could_gain: int | None = None  # under a budget that binds: the most ticks another choice adds


def select(site: Site, trade: Trade, supervisor: Supervisor) -> Selection:
    """The best choice that time allows."""
    settings = site.settings
    partial = settings.budget is not None or (settings.coverage or 100) < 100
    if settings.budget is not None and settings.budget < trade.locked:
        raise InputError(
            f"The budget is {settings.budget}, but {trade.locked} cameras are locked. "
            "Raise the budget or unlock some."
        )
    supervisor.least_cameras, supervisor.budget = max(trade.locked, 1), settings.budget
    if partial and settings.budget is None:
        supervisor.bound_in_force = 0  # a share of the wall may take fewer than all of it
    selection = _see_everything(site, trade, supervisor, partial)
    if partial and len(selection.chosen) > (settings.budget or 0):
        selection = _see_some(site, selection, supervisor)
    trade = selection.trade
    seen = intervals.subtract(trade.target, trade.unseen(selection.chosen))
    chosen = settled(site, full_cover(site, trade, seen), selection.chosen, supervisor.grace())
    return replace(selection, chosen=chosen)


def _see_everything(site: Site, trade: Trade, supervisor: Supervisor, partial: bool) -> Selection:
    """First the walls alone, which refines the candidates; then with links and floor."""
    settings = site.settings
    walls = cover_of(site, trade.candidates, trade.target, trade.locked)
    start = complete(walls)
    has_rules = settings.linked or settings.target != "walls"
    first = _under_rules(site, trade, [start], NOBODY, _FIRST_NODES, Clock()) if has_rules else None
    refiner = Refiner(site, trade.locked) if settings.method == "exact" else None
    share, budget = _EVERYTHING if partial else 1, settings.budget
    prove = not partial or budget is not None
    if first is None:
        plain = fewest(walls, start, supervisor, refiner, share=share, prove=prove, budget=budget)
        return Selection(replace(trade, candidates=plain.candidates), plain.chosen, plain.bound)
    supervisor.stand_in = len(first.chosen)
    plain = fewest(walls, start, supervisor, refiner, share=_WALLS_ALONE, prove=False)
    trade = replace(trade, candidates=plain.candidates)

    def prepare(clock: Clock) -> Selection:
        walls.candidates = trade.candidates
        useful = undominated(walls, np.arange(len(trade.candidates)), clock)
        starts = [plain.chosen, _among(trade, first)]
        return _under_rules(site, trade, starts, useful, _NODES, clock)

    supervisor.announce("Linking" if settings.linked else "Covering the floor")
    ready = supervisor.run(prepare, None, lambda: (len(first.chosen), plain.bound)) or first
    supervisor.stand_in = None
    cover = full_cover(site, ready.trade, trade.target)
    best = fewest(
        cover, ready.chosen, supervisor, bound=plain.bound, share=share, prove=prove, budget=budget
    )
    return Selection(ready.trade, best.chosen, best.bound)


def _under_rules(
    site: Site, trade: Trade, starts: list[Ints], useful: Ints, most: int, clock: Clock
) -> Selection:
    """The smallest of the starts, once each is completed to meet the links and the floor."""
    if site.settings.linked:
        nodes, network = link_nodes(site, trade, np.concatenate([useful, *starts]), most, clock)
        trade = replace(trade, candidates=trade.candidates.take(nodes), network=network)
        starts = [np.flatnonzero(np.isin(nodes, start)) for start in starts]
    cover = full_cover(site, trade, trade.target)
    return Selection(trade, min((complete(cover, start) for start in starts), key=len))


def _see_some(site: Site, full: Selection, supervisor: Supervisor) -> Selection:
    settings, trade = site.settings, full.trade
    supervisor.announce("Weighing the last percent")
    allowed = None
    supervisor.stand_in, supervisor.bound_in_force = settings.budget, 0
    if settings.budget is None:
        allowed = int(intervals.size(trade.target) * (1 - (settings.coverage or 100) / 100))
        *_, start = (c for c, missed in trade.peeling(full.chosen) if missed <= allowed)
    else:
        start = _within_budget(site, trade, full.chosen, settings.budget, supervisor)
    if trade.network is None:

        def slide(clock: Clock) -> tuple[Trade, Ints]:
            return full.trade.slid(site, full.trade.swapped(start, clock), clock)

        slid = supervisor.run(slide, None, lambda: (len(start), 1), share=0.7)
        trade, start = slid or (trade, start)
    if allowed is None:  # the bound must also hold for what only refined candidates see
        trade = replace(
            trade, target=intervals.intersect(site.wanted, trade.candidates.spans.seen())
        )
    supervisor.stand_in = supervisor.bound_in_force = None
    best = best_bargain(trade, start, settings.budget, allowed, supervisor)
    bound = best.fewest_within(best.missed if allowed is None else allowed)
    gain = best.could_gain() if allowed is None else None
    return Selection(trade, best.chosen, min(bound, len(best.chosen)), full.chosen, gain)


def _within_budget(
    site: Site, trade: Trade, full: Ints, budget: int, supervisor: Supervisor
) -> Ints:
    start = trade.resized(full, budget)
    if len(start) <= budget:
        return start
    cover = full_cover(site, trade, trade.required)
    least = fewest(cover, complete(cover), supervisor, share=0.8)
    if len(least.chosen) > budget:
        raise InputError(
            f"The required walls and locked cameras{', linked,' * site.settings.linked} take "
            f"{counted(len(least.chosen))}, more than the budget of {budget}. Raise the budget, "
            "or mark or lock less."
        )
    return trade.resized(least.chosen, budget)


def full_cover(site: Site, trade: Trade, target: Ints) -> Cover:
    """A cover of the target under the rules of the job."""
    cover = cover_of(site, trade.candidates, target, trade.locked)
    if trade.network is not None:
        cover.rules = [Linking(trade.network, trade.candidates, target, trade.locked)]
    if site.settings.target != "walls":
        flooring = Flooring(site, trade.candidates.points, site.free)
        cover.rules = [flooring, *cover.rules]
        cover.add_rows(flooring.first_rows())
    return cover


def _among(trade: Trade, other: Selection) -> Ints:
    """Another selection's choice, as candidates of this trade."""
    spots = other.trade.candidates.points[other.chosen] @ [1, 1j]
    return np.flatnonzero(np.isin(trade.candidates.points @ [1, 1j], spots))
