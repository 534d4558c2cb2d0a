"""Build a schedule window by window, with a relaxed look ahead and a rough view of the rest."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

from batchwright.formulations.clock import Clock
from batchwright.formulations.scope import Scope
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule
from batchwright.search import scale
from batchwright.search.checkpoints import checkpoints
from batchwright.search.desk import Desk
from batchwright.search.frame import Frame, scope_of, time_frame
from batchwright.search.method import Builder
from batchwright.search.parts import Effort, Part
from batchwright.search.sequences import before, copies_of

NAME = "rolling windows"
_STARTS = 64  # in a window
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
    starts = int(_STARTS * 1.25**care * desk.random.uniform(1, 1.25 if care else 1))
    width = max(starts // scale.starts_per_period(plant), scale.longest_batch(plant) // 2 + 1, 3)
    trail = [(0, Schedule())]
    dead_ends, stuck_at, shown = 0, 0, 0.0
    began, had_one = desk.clock(), _has_whole_schedule(desk)
    while desk.left > 0:
        first, draft = trail[-1]
        free = max(first, plant.frozen_until, stuck_at)
        last = free + (width << min(dead_ends, 12))
        if plant.periods - last < width:  # the wind-down is best decided in one piece
            last = max(last, plant.periods)
        kept = last - width // 4
        effort = _effort(desk, care, kept - free, plant.periods - first, dead_ends)
        part = Part(desk, _window(plant, draft, first, last, care, dead_ends)).solve(effort)
        if (solved := part.draft()) is None:
            if had_one and dead_ends > 1:
                return None
            if part.answer.status == "infeasible" and len(trail) == 1 and last >= plant.periods:
                return None
            # A dead end: take back some windows, and decide them together with this one.
            dead_ends, stuck_at = dead_ends + 1, max(stuck_at, first)
            del trail[max(1, len(trail) - dead_ends) :]
        elif last >= plant.periods:
            return solved
        elif _nearly_done(part, width) and (
            done := _finish(desk, draft, first, last + width // 2 + 1, care)
        ):
            return done
        else:
            dead_ends = max(dead_ends - 1, 0)
            pace = (desk.clock() - began) / kept
            if (
                had_one
                and desk.clock() > began + 1
                and pace * (plant.periods - kept) > desk.left * 0.8
            ):
                return None
            trail = [trail[0], *trail[1:][-12:], (kept, before(plant, solved, kept))]
            if show and desk.clock() > shown and not scale.has_requirements(plant):
                behind = not _offer_so_far(desk, *trail[-1])
                shown = desk.clock() + _SHOW_EVERY * (4 if behind else 1)
    return None


def offer_first_window(desk: Desk) -> None:
    """Something to show while a slower way builds."""
    last = 4 * scale.longest_batch(desk.plant)
    window = _window(desk.plant, Schedule(), 0, last, care=0, dead_ends=0)
    if draft := Part(desk, window).solve(Effort(0.0)).draft():
        _offer_so_far(desk, last, before(desk.plant, draft, last))


def _has_whole_schedule(desk: Desk) -> bool:
    """Without one, even the start of a schedule is worth the time."""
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


def _window(
    plant: Plant, draft: Schedule, first: int, last: int, care: int, dead_ends: int
) -> Scope:
    waits = 1 + care // 2 + dead_ends**2
    if last >= plant.periods:
        frame = replace(time_frame(plant, first, last), waits=waits)
        return scope_of(plant, draft, frame, elastic=True)
    longest, change = scale.longest_batch(plant), scale.longest_change(plant)
    affordable = int(_STARTS * 1.5**care) // scale.starts_per_period(plant)
    ahead = min(last + min(max(affordable, 1), change), plant.periods)
    frame = replace(time_frame(plant, first, ahead), relaxed_from=last, waits=waits)
    _leave_room_for_runs(plant, frame)
    scope = scope_of(plant, draft, frame, elastic=True)
    seen = checkpoints(plant, scope.last, dense=min(longest, 3), events=10)
    if plant.periods - scope.last > 30 * longest:  # too far off for its detail to matter
        seen = {point for point in seen if not plant.periods - 8 * longest < point < plant.periods}
    clock = Clock(plant.periods, {*range(scope.last), *seen})
    # A forecast knows no changeovers, so work that is put off until it just fits would not.
    reserve = min(0.15 + 0.1 * care, 0.5) if scale.has_requirements(plant) else 0.0
    return replace(scope, clock=clock, outlook_from=ahead, reserve=reserve)


def _leave_room_for_runs(plant: Plant, frame: Frame) -> None:
    """Past the frame, for the rest of a quality run that begins in it."""
    pinned = {
        (pin.unit, pin.copy): pin.start
        for pin in sorted(plant.pins, key=lambda p: -p.start)
        if pin.start >= frame.last
    }
    for copy in copies_of(plant):
        unit = plant.units[copy[0]]
        for (_, task), change in unit.changes.items():
            if change.quality:
                rest = (change.quality.batches - 1) * unit.modes[task].duration
                free = pinned.get(copy, plant.periods) - unit.modes[task].duration + 1
                frame.starts[copy][task].update(range(frame.last, min(frame.last + rest, free)))


def _offer_so_far(desk: Desk, point: int, draft: Schedule) -> bool:
    """Its last batches may go, since a quality run or a full store may not end there."""
    plant = desk.plant
    last = max([point, *(pin.start + 1 for pin in plant.pins)])
    frame = Frame(max(point - 2 * scale.longest_change(plant), 0), last)
    for batch in draft.batches:
        frame.open((batch.unit, batch.copy), batch.task, batch.start, batch.start + 1)
    plan = Part(desk, scope_of(plant, draft, frame)).solve(Effort(_QUICKEST)).plan(NAME)
    return plan is not None and desk.offer(plan, NAME)
