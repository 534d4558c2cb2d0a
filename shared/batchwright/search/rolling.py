"""Build a schedule window by window, with a relaxed look ahead and a rough view of the rest."""

from __future__ import annotations

import math
from collections import defaultdict

from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.desk import Desk
from batchwright.search.frame import Frame, scope_of, time_frame
from batchwright.search.method import Builder
from batchwright.search.parts import Effort, Part
from batchwright.search.sequences import before
from batchwright.search.windows import STARTS, window

NAME = "rolling windows"
_QUICKEST = 0.06  # seconds for a window
_SHOW_EVERY = 1.5  # seconds


class Rolling(Builder):
    name = NAME
    tailored = False

    def build(self, care: int) -> Schedule | None:
        return roll(self.desk, care, show=True)


def roll(desk: Desk, care: int, *, show: bool = False) -> Schedule | None:
    """It may fall short of what is required. Each degree of `care` about triples the time."""
    plant = desk.plant
    starts = int(STARTS * 1.25**care * desk.random.uniform(1, 1.25 if care else 1))
    width = max(starts // scale.starts_per_period(plant), scale.longest_batch(plant) // 2 + 1, 3)
    trail, began, shown = _Trail(), desk.clock(), 0.0
    dispensable = _has_whole_schedule(desk)
    while desk.left > 0:
        (first, draft), dead_ends = trail.end, trail.dead_ends
        free = max(first, plant.frozen_until, trail.stuck_at)
        last = free + (width << min(dead_ends, 12))
        if plant.periods - last < width:  # the wind-down is best decided in one piece
            last = max(last, plant.periods)
        kept = last - width // 4
        effort = _effort(desk, care, kept - free, plant.periods - first, dead_ends)
        part = Part(desk, window(plant, draft, first, last, care, dead_ends)).solve(effort)
        if (solved := part.draft()) is None:
            hopeless = part.answer.status == "infeasible" and not first and last >= plant.periods
            if hopeless or (dispensable and dead_ends > 1):
                return None
            trail.back_up()
            continue
        if last >= plant.periods:
            return solved
        if _nearly_done(part, width) and (
            done := _finish(desk, draft, first, last + width // 2 + 1, care)
        ):
            return done
        if dispensable and _is_too_slow(desk, began, kept):
            return None
        trail.go_on(kept, before(plant, solved, kept))
        if show and desk.clock() > shown and not scale.has_requirements(plant):
            behind = not _offer_so_far(desk, *trail.end)
            shown = desk.clock() + _SHOW_EVERY * (4 if behind else 1)
    return None


class _Trail:
    """The outset and the last few drafts, each with the point up to which it is decided."""

    def __init__(self) -> None:
        self._drafts = [(0, Schedule())]
        self.dead_ends = self.stuck_at = 0

    @property
    def end(self) -> tuple[int, Schedule]:
        return self._drafts[-1]

    def go_on(self, point: int, draft: Schedule) -> None:
        self.dead_ends = max(self.dead_ends - 1, 0)
        self._drafts = [self._drafts[0], *self._drafts[1:][-12:], (point, draft)]

    def back_up(self) -> None:
        """Take back some windows, to decide them together with the one that failed."""
        self.dead_ends, self.stuck_at = self.dead_ends + 1, max(self.stuck_at, self.end[0])
        del self._drafts[max(1, len(self._drafts) - self.dead_ends) :]


def _is_too_slow(desk: Desk, began: float, reached: int) -> bool:
    spent = desk.clock() - began
    return spent > 1 and spent / reached * (desk.plant.periods - reached) > desk.left * 0.8


def offer_first_window(desk: Desk) -> None:
    """Something to show while a slower way builds."""
    last = 4 * scale.longest_batch(desk.plant)
    scope = window(desk.plant, Schedule(), 0, last, care=0, dead_ends=0)
    if draft := Part(desk, scope).solve(Effort(0.0)).draft():
        _offer_so_far(desk, last, before(desk.plant, draft, last))


def _has_whole_schedule(desk: Desk) -> bool:
    """Without one, even the start of a schedule is worth the time.

    The best may come from another search, so only its batches tell whether it is a mere start.
    """
    batches = desk.best.schedule.batches if desk.best else ()
    return bool(batches) and (
        scale.has_requirements(desk.plant)
        or len({b.start * 3 // desk.plant.periods for b in batches}) > 2
    )


def _nearly_done(part: Part, width: int) -> bool:
    """A forecast does the last odd amount with a fraction of a batch, so no window would."""
    decisions, values = part.decisions, part.answer.values or ()
    if decisions.plant.objective != "makespan":
        return False
    busy: defaultdict[str, float] = defaultdict(float)
    for run in decisions.forecast:
        busy[run.lane.unit.name] += values[run.runs] * (run.end - run.start) / len(run.lane.copies)
    return max(busy.values(), default=0) < width / 4


def _finish(desk: Desk, draft: Schedule, first: int, last: int, care: int) -> Schedule | None:
    if any(pin.start >= last for pin in desk.plant.pins):
        return None
    scope = scope_of(desk.plant, draft, time_frame(desk.plant, first, last))
    return Part(desk, scope).solve(Effort(5 * _QUICKEST * 3**care)).draft()


def _effort(desk: Desk, care: int, step: int, to_go: int, dead_ends: int) -> Effort:
    windows = math.ceil(to_go / step)
    seconds = min(_QUICKEST * 3**care, desk.left / windows / 2)
    if windows <= 3:  # the last ones have no later window to make up for them
        seconds *= 3
    within = desk.negligible(step) * 3 / 4**care
    return Effort(seconds + dead_ends**2, within, diving=dead_ends < 2)


def _offer_so_far(desk: Desk, point: int, draft: Schedule) -> bool:
    """Its last batches may go, since a quality run or a full store may not end there."""
    plant = desk.plant
    last = max([point, *(pin.start + 1 for pin in plant.pins)])
    frame = Frame(max(point - 2 * scale.longest_change(plant), 0), last)
    for batch in draft.batches:
        frame.open((batch.unit, batch.copy), batch.task, batch.start, batch.start + 1)
    plan = Part(desk, scope_of(plant, draft, frame)).solve(Effort(_QUICKEST)).plan(NAME)
    return plan is not None and desk.offer(plan, NAME)
