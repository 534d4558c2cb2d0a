"""The rolling-horizon (relax-and-fix) constructor: solve one window, fix it, and move on."""

from __future__ import annotations

import math
from collections import defaultdict

from batchwright.formulations.sequences import before
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.construct.constructor import Constructor
from batchwright.search.construct.windows import is_affordable, window
from batchwright.search.context import SearchContext
from batchwright.search.features import Feature
from batchwright.search.lns.neighbourhood import Neighbourhood, time_window
from batchwright.search.lns.scopes import scope_of
from batchwright.search.lns.submip import SolveLimits, SubMIP
from batchwright.search.params import ROLLING_HORIZON as PARAMS

NAME = "rolling windows"


class RollingHorizon(Constructor):
    """The constructor that models every feature exactly, at a cost that grows with the periods."""

    name = NAME
    supports = frozenset(Feature)  # its windows are models of the whole problem
    specialist = False

    def obstacle(self) -> str | None:
        plant = self.context.plant
        first = plant.frozen_until
        if not is_affordable(plant, first, first + _width(plant, PARAMS.starts), 0, 0):
            return "even its smallest window is too large a model"
        return None

    def beats_annealing(self) -> bool:
        """Whether the plant makes to stock, with few enough starts for a window to see far.

        The best mix of batches is then a matter of rates, which a linear program finds at once.
        """
        plant = self.context.plant
        to_stock = plant.maximises and any(m.price > 0 for m in plant.materials.values())
        seen = PARAMS.starts // scale.starts_per_period(plant)
        few_orders = len(plant.orders) <= PARAMS.few_orders
        return to_stock and few_orders and not plant.past and seen >= 2 * scale.longest_batch(plant)

    def build(self, effort: int) -> Schedule | None:
        brief = not effort and not self.beats_annealing()
        return rolling_horizon(self.context, effort, show=True, brief=brief)


def rolling_horizon(
    context: SearchContext, effort: int, *, show: bool = False, brief: bool = False
) -> Schedule | None:
    """A draft, which may fall short of what is required.

    `show` publishes partial schedules, and returns the part that is done if time runs out.
    A `brief` try gives up at the first trouble, as any does once there is a schedule.
    """
    plant = context.plant
    growth = PARAMS.starts_per_effort
    starts = int(
        PARAMS.starts * growth**effort * context.random.uniform(1, growth if effort else 1)
    )
    width = _width(plant, starts)
    trail, budget, shown = _Trail(), _Budget(context, brief), 0.0
    dispensable = brief or _has_whole_schedule(context)
    while budget.allows(trail.end[0]):
        (first, draft), dead_ends = trail.end, trail.dead_ends
        free = max(first, plant.frozen_until, trail.stuck_at)
        last = free + (width << min(dead_ends, 12))
        if plant.periods - last < width:  # the wind-down is best decided in one piece
            last = max(last, plant.periods)
        if not is_affordable(plant, first, last, effort, dead_ends):
            break
        kept = last - width // 4
        limits = _limits(context, effort, kept - free, plant.periods - first, dead_ends)
        limits = limits._replace(patience=PARAMS.patience) if dispensable else limits
        submip = SubMIP(context, window(plant, draft, first, last, effort, dead_ends)).solve(limits)
        if (solved := submip.draft()) is None:
            hopeless = submip.answer.status == "infeasible" and not first and last >= plant.periods
            if hopeless or (dispensable and (dead_ends > 1 or submip.answer.status == "stopped")):
                return None
            trail.back_up()
            continue
        if last >= plant.periods:
            return solved
        if _nearly_done(submip, width) and (
            done := _finish(context, draft, first, last + width // 2 + 1, effort)
        ):
            return done
        if dispensable and budget.is_behind(kept):
            return None
        trail.go_on(kept, before(plant, solved, kept))
        if show and context.clock() > shown and not scale.has_requirements(plant):
            behind = not _publish_so_far(context, *trail.end)
            shown = context.clock() + PARAMS.publish_every * (4 if behind else 1)
    return trail.end[1] if show and not dispensable and trail.end[1].batches else None


def _width(plant: Plant, starts: int) -> int:
    """The periods of a window with about so many starts."""
    return max(starts // scale.starts_per_period(plant), scale.longest_batch(plant) // 2 + 1, 3)


class _Trail:
    """The stack for backtracking: the last few drafts, each with the point that it reaches."""

    def __init__(self) -> None:
        self._drafts = [(0, Schedule())]
        self.dead_ends = self.stuck_at = 0

    @property
    def end(self) -> tuple[int, Schedule]:
        return self._drafts[-1]

    def go_on(self, point: int, draft: Schedule) -> None:
        self.dead_ends = max(self.dead_ends - 1, 0)
        self._drafts = [self._drafts[0], *self._drafts[1:][-PARAMS.undo_depth :], (point, draft)]

    def back_up(self) -> None:
        """Take back some windows, to decide them together with the one that failed."""
        self.dead_ends, self.stuck_at = self.dead_ends + 1, max(self.stuck_at, self.end[0])
        del self._drafts[max(1, len(self._drafts) - self.dead_ends) :]


class _Budget:
    """One call's share of the time. It may overrun that only while it is on pace to finish."""

    def __init__(self, context: SearchContext, brief: bool) -> None:
        self._context, self._share = context, context.left * PARAMS.share
        self._share_on_pace = PARAMS.share if brief else PARAMS.share_on_pace
        self._began = self._advanced_at = context.clock()
        self._furthest = 0

    def allows(self, reached: int) -> bool:
        """Whether to solve another window, with the draft at this point."""
        now = self._context.clock()
        if reached > self._furthest:
            self._furthest, self._advanced_at = reached, now
        if self._context.left <= 0 or now - self._advanced_at > self._share:
            return False
        return now - self._began <= self._share or not self.is_behind(self._furthest)

    def is_behind(self, reached: int) -> bool:
        """Whether, at its pace so far, the call would not reach the horizon in time."""
        context = self._context
        spent, to_go = context.clock() - self._began, context.plant.periods - reached
        return spent > 1 and spent * to_go > reached * context.left * self._share_on_pace


def publish_first_window(context: SearchContext) -> None:
    """Give the solve a first, short schedule while a slower constructor runs."""
    last = 4 * scale.longest_batch(context.plant)
    if not is_affordable(context.plant, 0, last, effort=0, dead_ends=0):
        return
    scope = window(context.plant, Schedule(), 0, last, effort=0, dead_ends=0)
    if draft := SubMIP(context, scope).solve(SolveLimits(0.0)).draft():
        _publish_so_far(context, last, before(context.plant, draft, last))


def _has_whole_schedule(context: SearchContext) -> bool:
    """Whether the incumbent covers the horizon. Until one does, a partial one is worth the time.

    The incumbent may come from another search, so only its batches can tell.
    """
    batches = context.incumbent.schedule.batches if context.incumbent else ()
    return bool(batches) and (
        scale.has_requirements(context.plant)
        or len({b.start * 3 // context.plant.periods for b in batches}) > 2
    )


def _nearly_done(submip: SubMIP, width: int) -> bool:
    """Whether a makespan problem has only a little work beyond the window.

    The aggregate relaxation does the last odd amount with a fraction of a batch, so no window
    would.
    """
    model, values = submip.model, submip.answer.values or ()
    if not model.plant.weights.makespan:
        return False
    busy: defaultdict[str, float] = defaultdict(float)
    for run in model.aggregated:
        busy[run.copy.unit.name] += (
            run.runs.value(values) * (run.end - run.start) / len(run.copy.numbers)
        )
    return max(busy.values(), default=0) < width / 4


def _finish(
    context: SearchContext, draft: Schedule, first: int, last: int, effort: int
) -> Schedule | None:
    if any(pin.start >= last for pin in context.plant.pins):
        return None
    if not is_affordable(context.plant, first, last, effort=0, dead_ends=0):
        return None
    scope = scope_of(context.plant, draft, time_window(context.plant, first, last))
    return (
        SubMIP(context, scope)
        .solve(SolveLimits(5 * PARAMS.seconds * PARAMS.seconds_per_effort**effort))
        .draft()
    )


def _limits(
    context: SearchContext, effort: int, step: int, to_go: int, dead_ends: int
) -> SolveLimits:
    windows = math.ceil(to_go / step)
    seconds = min(PARAMS.seconds * PARAMS.seconds_per_effort**effort, context.left / windows / 2)
    if windows <= 3:  # the last ones have no later window to make up for them
        seconds *= 3
    absolute_gap = context.negligible(step) * 3 / 4**effort
    seconds = min(seconds + dead_ends**2, context.left * PARAMS.share)
    return SolveLimits(seconds, absolute_gap, diving=dead_ends < 2)


def _publish_so_far(context: SearchContext, point: int, draft: Schedule) -> bool:
    """Publish a partial draft, less the last batches if a quality run or a store needs that."""
    plant = context.plant
    last = max([point, *(pin.start + 1 for pin in plant.pins)])
    neighbourhood = Neighbourhood(max(point - 2 * scale.longest_change(plant), 0), last)
    for batch in draft.batches:
        neighbourhood.open((batch.unit, batch.copy), batch.task, batch.start, batch.start + 1)
    solution = (
        SubMIP(context, scope_of(plant, draft, neighbourhood))
        .solve(SolveLimits(PARAMS.seconds))
        .solution(NAME)
    )
    return solution is not None and context.update_incumbent(solution, NAME)
