"""Start each batch and cleaning as early as it can at no cost: a left shift to an active schedule.

Each moves alone if it can, and else with those that it hands material to or takes it from at one
point. Stock and load profiles decide what fits, and the checker confirms each pass.
"""

from __future__ import annotations

import time
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.checker.audit import Series, stretches
from batchwright.checker.working_time import batch_work
from batchwright.finishing.activities import Activities, Activity
from batchwright.finishing.judge import Judge
from batchwright.finishing.profiles import LevelProfile, Profiles, Step
from batchwright.finishing.retiming import changes, sooner
from batchwright.plant.model import Mode
from batchwright.plant.sequences import Lane
from batchwright.schedule import Batch

_FREE = 1e-9  # a cost that is only rounding


class Group(NamedTuple):
    """What moves together."""

    whole: list[Activity]
    ends: list[Activity]  # batches that wait in their unit, and only end sooner


def shift_left(judge: Judge, until: float) -> None:
    """Pass after pass, until nothing moves or the time is up."""
    move_by_move = False
    while time.monotonic() < until:
        shift, before = LeftShift(judge, move_by_move=move_by_move), judge.schedule
        moved = shift.run(until)
        if moved and not move_by_move and not judge.accepts(shift.activities.schedule()):
            move_by_move = True  # some rule has no profile, so the checker must see every move
        elif judge.schedule is before:
            return


class LeftShift:
    """One pass over a schedule, in the order of its starts."""

    def __init__(self, judge: Judge, *, move_by_move: bool) -> None:
        self._judge, self._plant, self._move_by_move = judge, judge.plant, move_by_move
        self._now = judge.plant.past.now if judge.plant.past else 0
        self._profiles = Profiles(judge.plant, judge.schedule, judge.verdict)
        self.activities = Activities(judge.plant, judge.schedule, judge.verdict, self._profiles)
        self._in_order = sorted(self.activities.all, key=_span)
        self._lanes: dict[Lane, list[Activity]] = defaultdict(list)
        self._flows: dict[tuple[str, int, bool], list[Activity]] = defaultdict(list)
        for each in self._in_order:
            self._lanes[each.lane].append(each)
            for material, point, amount in each.work.flows():
                self._flows[material, point, amount > 0].append(each)

    def run(self, until: float) -> bool:
        """Shift each activity once, and say whether anything moved."""
        moved, linked = False, set[Activity]()
        for each in self._in_order:
            if time.monotonic() >= until:
                break
            if self._may_end_sooner(each):
                moved |= self._end_wait(each)
            if not each.is_rigid and not each.run and _is_unmoved(each) and self._retime(each):
                moved = True
                continue
            if each.row.start == each.floor or (each.run and each is not each.run[0]):
                continue
            alone = Group(each.run or [each], [])
            if self._shift(alone):
                moved = True
            elif each not in linked:
                group = self._linked(each)
                linked.update(group.whole)
                moved |= len(group.whole + group.ends) > len(alone.whole) and self._shift(group)
        return moved

    def _may_end_sooner(self, activity: Activity) -> bool:
        return activity.wait > 0 and activity.row.start >= self._now

    def _retime(self, batch: Activity) -> bool:
        if batch.row.start < self._now or batch.row.start < 0:
            return False
        before = self._neighbours(batch)[0]
        free_from = self._plant.units[batch.row.unit].outset(batch.row.copy).free_from
        free_from = max(free_from, before.row.end if before else 0)
        moved = sooner(self._plant, self._profiles, batch, free_from)
        if moved is None:
            return False
        was = replace(batch)
        self._become(batch, moved)
        if self._move_by_move and not self._judge.accepts(self.activities.schedule()):
            self._become(batch, was)
            return False
        return True

    def _become(self, batch: Activity, other: Activity) -> None:
        for profile, steps in changes(batch, other).items():
            profile.add(steps, 1)
        self._occupy([batch], 0)
        vars(batch).update(vars(other))
        self._occupy([batch], 1)

    def _end_wait(self, batch: Activity) -> bool:
        group = Group([], [batch])
        shift = _best_shift(_costs(group, batch.wait), np.arange(batch.wait + 1) > 0)
        return shift > 0 and self._try(group, shift, None)

    def _linked(self, first: Activity) -> Group:
        """All that are joined to it by quality runs, and by material that passes at one point."""
        group, seen, queue = Group([first], []), {first}, [(first, False)]
        for each, only_its_end in queue:
            partners = [(other, False) for other in each.run]
            for material, point, amount in each.work.flows():
                if amount and _is_unmoved(each) and (point == each.row.end or not only_its_end):
                    others = filter(_is_unmoved, self._flows[material, point, amount < 0])
                    partners += (
                        (other, point == other.row.end and self._may_end_sooner(other))
                        for other in others
                    )
            for other, waits in partners:
                if other not in seen:
                    seen.add(other)
                    queue.append((other, waits))
                    (group.ends if waits else group.whole).append(other)
        return group

    def _shift(self, group: Group) -> bool:
        """Move the group by the most points of those that cost least."""
        most = min([*(a.row.start - a.floor for a in group.whole), *(a.wait for a in group.ends)])
        if most <= 0:
            return False
        self._occupy(group.whole, 0)
        options = list(self._free_shifts(group, most))
        self._occupy(group.whole, 1)
        if not options:
            return False
        anywhere = np.logical_or.reduce([free for _, free in options])
        most = int(np.flatnonzero(anywhere)[-1])
        shift = _best_shift(_costs(group, most), anywhere[: most + 1])
        return shift > 0 and self._try(group, shift, next(c for c, free in options if free[shift]))

    def _free_shifts(
        self, group: Group, most: int
    ) -> Iterator[tuple[int | None, NDArray[np.bool_]]]:
        """The shifts that units and changeovers allow: in place (None), and on each copy."""
        members, reach = set(group.whole), most
        for each in group.whole:
            before = self._neighbours(each)[0]
            if before not in members:
                reach = min(reach, each.row.start - (before.row.end if before else 0))
                if before and _is_instant(each) and _is_instant(before):  # or they would be one
                    reach = min(reach, each.row.start - before.row.end - 1)
        if reach > 0:
            free = np.zeros(most + 1, dtype=bool)
            free[1 : reach + 1] = True
            for each in group.whole:
                free[: reach + 1] &= self._idle(each, each.lane, reach)
            if free.any():
                yield None, free
        first, *others = group.whole + group.ends
        row = first.row
        if others or first.run or not (isinstance(row, Batch) and self._may_leave(first)):
            return
        if self._plant.units[row.unit].clean_every:  # elsewhere it would count for another run
            return
        for copy in range(1, self._plant.units[row.unit].count + 1):
            free = self._idle(first, (row.unit, copy), most)
            free[0] = False
            if self._plant.units[row.unit].changes:
                for gap in stretches(free.copy()):
                    free[gap] = self._may_enter(first, (row.unit, copy), row.start - gap.start)
            if free.any():
                yield copy, free

    def _idle(self, activity: Activity, lane: Lane, most: int) -> NDArray[np.bool_]:
        """For each shift from 0 to `most`, whether the copy is up and unused for that long."""
        start, end = activity.span
        taken = np.concatenate(([0], np.cumsum(self._profiles.busy[lane][start - most : end])))
        idle: NDArray[np.bool_] = (taken[end - start :] == taken[: most + 1])[::-1].copy()
        if activity.row.unit in self._profiles.closed and start < end:
            idle &= self._open(activity, most)
        return idle

    def _open(self, activity: Activity, most: int) -> NDArray[np.bool_]:
        """For each shift, whether the calendar lets it start, work and pause just as it does."""
        closed, recipe = self._profiles.closed[activity.row.unit], activity.work.recipe
        start, end = activity.span
        work = activity.work
        if isinstance(activity.row, Batch):
            work = batch_work(self._plant, activity.row)
        length = end - start - work.waited
        if isinstance(recipe, Mode) and recipe.when_closed == "run":
            length = 1
        starts = start - np.arange(most + 1)
        fits: NDArray[np.bool_] = closed[starts + length] - closed[starts] == len(work.paused)
        for period in work.paused:
            fits &= closed[starts + period - start + 1] > closed[starts + period - start]
        return fits

    def _neighbours(self, activity: Activity) -> tuple[Activity | None, Activity | None]:
        lane = self._lanes[activity.lane]
        index = lane.index(activity, bisect_left(lane, activity.span, key=_span))
        return lane[index - 1] if index else None, next(iter(lane[index + 1 : index + 2]), None)

    def _may_leave(self, batch: Activity) -> bool:
        return self._changes_nothing(batch, batch.lane, *self._neighbours(batch))

    def _may_enter(self, batch: Activity, lane: Lane, start: int) -> bool:
        others = self._lanes[lane]
        index = bisect_left(others, (start, start + 1), key=_span)
        after = next((other for other in others[index : index + 2] if other is not batch), None)
        return self._changes_nothing(batch, lane, others[index - 1] if index else None, after)

    def _changes_nothing(
        self, batch: Activity, lane: Lane, before: Activity | None, after: Activity | None
    ) -> bool:
        """Whether its neighbours need the same changeovers with the batch and without it."""
        unit, task = self._plant.units[batch.row.unit], _task(batch)
        last = _task(before) if before else unit.outset(lane[1]).last_task
        if (before and last is None) or (last, task) in unit.changes:
            return False
        if after is None or last == task:
            return True
        then = _task(after)
        return bool(then) and not {(task, then), (last, then)} & unit.changes.keys()

    def _try(self, group: Group, shift: int, copy: int | None) -> bool:
        was_on = None if copy is None else group.whole[0].row.copy
        timings = [(each.row, each.steps, each.transfers) for each in group.ends]
        steps = _net_steps(group)
        self._move(group, shift, copy)
        if self._move_by_move and not self._judge.accepts(self.activities.schedule()):
            self._move(Group(group.whole, []), -shift, was_on)
            for each, timing in zip(group.ends, timings, strict=True):
                each.row, each.steps, each.transfers = timing
            self._occupy(group.ends, 1)
            return False
        for profile, own in steps.items():
            profile.add(own, -1)
            profile.add(((point - shift, amount) for point, amount in own), 1)
        return True

    def _move(self, group: Group, shift: int, copy: int | None) -> None:
        self._occupy(group.whole + group.ends, 0)
        for each in group.ends:
            each.end_sooner(shift)
        for each in group.whole:
            self._lanes[each.lane].remove(each)
        for each in group.whole:
            row = each.row
            start, end = row.start - shift, row.end - shift
            each.row = row._replace(copy=copy or row.copy, start=start, end=end)
            insort(self._lanes[each.lane], each, key=_span)
        self._occupy(group.whole + group.ends, 1)

    def _occupy(self, group: Sequence[Activity], value: int) -> None:
        for each in group:
            self._profiles.busy[each.lane][each.row.start : each.row.end] = value


def _span(activity: Activity) -> tuple[int, int]:
    return activity.span


def _task(activity: Activity) -> str | None:
    """The task of a batch, or None for a cleaning."""
    return activity.row.task if isinstance(activity.row, Batch) else None


def _is_instant(activity: Activity) -> bool:
    return activity.row.start == activity.row.end


def _is_unmoved(activity: Activity) -> bool:
    return activity.span == (activity.work.start, activity.work.end)


def _net_steps(group: Group) -> dict[LevelProfile, list[Step]]:
    """What a group moves of each profile, in order. Steps that cancel out are left out."""
    amounts: dict[LevelProfile, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for members, whole in ((group.whole, True), (group.ends, False)):
        for each in members:
            for profile, offset, amount in each.steps:
                if whole or each.row.start + offset - profile.lag(amount) == each.row.end:
                    amounts[profile][each.row.start + offset] += amount
    return {
        profile: steps
        for profile, by_point in amounts.items()
        if (steps := sorted(step for step in by_point.items() if step[1]))
    }


def _costs(group: Group, most: int) -> Series:
    """The cost of moving by 0 to `most` points: infinite where a profile forbids it."""
    cost = np.zeros(most + 1)
    for profile, steps in _net_steps(group).items():
        fits, price = profile.shifts(steps, most)
        cost += price
        cost[~fits] = np.inf
    return cost


def _best_shift(cost: Series, free: NDArray[np.bool_]) -> int:
    """The longest of the cheapest free shifts, or 0 if all cost more than staying."""
    least = min(float(cost[free].min()), 0.0)
    return int(np.flatnonzero(free & (cost <= least + _FREE)).max(initial=0))
