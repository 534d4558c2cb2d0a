"""Start each batch and cleaning as early as it can at no cost: a left shift to an active schedule.

Each moves alone if it can, and else with those that it hands material to or takes it from at one
point. Stock and load profiles decide what fits, and the checker confirms each pass.
"""

from __future__ import annotations

import time
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from batchwright.checker.audit import Series, stretches
from batchwright.finishing.activities import Activities, Activity
from batchwright.finishing.judge import Judge
from batchwright.finishing.profiles import Profile, Profiles, Step
from batchwright.plant.sequences import Lane
from batchwright.schedule import Batch

_FREE = 1e-9  # a cost that is only rounding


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
        """Whether anything moved."""
        moved, linked = False, set[Activity]()
        for each in self._in_order:
            if time.monotonic() >= until:
                break
            if each.row.start == each.floor or (each.run and each is not each.run[0]):
                continue
            alone = each.run or [each]
            if self._shift(alone):
                moved = True
            elif each not in linked:
                linked.update(group := self._linked(each))
                moved |= len(group) > len(alone) and self._shift(group)
        return moved

    def _linked(self, first: Activity) -> list[Activity]:
        """All that are joined to it by quality runs, and by material that passes at one point."""
        group, seen = [first], {first}
        for each in group:
            partners = list(each.run)
            for material, point, amount in each.work.flows():
                if amount and each.row.start == each.work.start:
                    others = self._flows[material, point, amount < 0]
                    partners += (other for other in others if other.row.start == other.work.start)
            fresh = [other for other in dict.fromkeys(partners) if other not in seen]
            seen.update(fresh)
            group += fresh
        return group

    def _shift(self, group: Sequence[Activity]) -> bool:
        """Move the group by the most points of those that cost least."""
        most = min(each.row.start - each.floor for each in group)
        if most <= 0:
            return False
        self._occupy(group, 0)
        options = list(self._free_shifts(group, most))
        self._occupy(group, 1)
        if not options:
            return False
        most = max(int(np.flatnonzero(free)[-1]) for _, free in options)
        cost = self._costs(group, most)
        best: tuple[int, int | None] | None = None
        least = min(float(cost[free[: most + 1]].min()) for _, free in options)
        for copy, free in options:
            shifts = np.flatnonzero(free[: most + 1] & (cost <= min(least, 0) + _FREE))
            if shifts.size and (best is None or shifts[-1] > best[0]):
                best = int(shifts[-1]), copy
        return best is not None and self._try(group, *best)

    def _costs(self, group: Sequence[Activity], most: int) -> Series:
        """Of moving by 0 to `most` points: infinite where stock, tanks or resources forbid it."""
        cost = np.zeros(most + 1)
        for profile, steps in _net_steps(group).items():
            fits, price = profile.shifts(steps, most)
            cost += price
            cost[~fits] = np.inf
        return cost

    def _free_shifts(
        self, group: Sequence[Activity], most: int
    ) -> Iterator[tuple[int | None, NDArray[np.bool_]]]:
        """The shifts that units and changeovers allow: in place (None), and on each copy."""
        members, reach = set(group), most
        for each in group:
            before = self._neighbours(each)[0]
            if before not in members:
                reach = min(reach, each.row.start - (before.row.end if before else 0))
        if reach > 0:
            free = np.zeros(most + 1, dtype=bool)
            free[1 : reach + 1] = True
            for each in group:
                free[: reach + 1] &= self._idle(each, each.lane, reach)
            if free.any():
                yield None, free
        first, row = group[0], group[0].row
        if len(group) > 1 or first.run or not (isinstance(row, Batch) and self._may_leave(first)):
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
        return idle

    def _neighbours(self, activity: Activity) -> tuple[Activity | None, Activity | None]:
        lane = self._lanes[activity.lane]
        index = lane.index(activity, bisect_left(lane, activity.span, key=_span))
        return lane[index - 1] if index else None, next(iter(lane[index + 1 : index + 2]), None)

    def _may_leave(self, batch: Activity) -> bool:
        return self._changes_nothing(batch, *self._neighbours(batch))

    def _may_enter(self, batch: Activity, lane: Lane, start: int) -> bool:
        others = self._lanes[lane]
        index = bisect_left(others, (start, start + 1), key=_span)
        after = next((other for other in others[index : index + 2] if other is not batch), None)
        return self._changes_nothing(batch, others[index - 1] if index else None, after)

    def _changes_nothing(
        self, batch: Activity, before: Activity | None, after: Activity | None
    ) -> bool:
        """Whether its neighbours need the same changeovers with the batch and without it."""
        unit, task = self._plant.units[batch.row.unit], _task(batch)
        last = _task(before) if before else unit.last_task
        if (before and last is None) or (last, task) in unit.changes:
            return False
        if after is None or last == task:
            return True
        then = _task(after)
        return bool(then) and not {(task, then), (last, then)} & unit.changes.keys()

    def _try(self, group: Sequence[Activity], shift: int, copy: int | None) -> bool:
        was_on = None if copy is None else group[0].row.copy
        self._move(group, shift, copy)
        if self._move_by_move and not self._judge.accepts(self.activities.schedule()):
            self._move(group, -shift, was_on)
            return False
        return True

    def _move(self, group: Sequence[Activity], shift: int, copy: int | None) -> None:
        self._occupy(group, 0)
        for profile, steps in _net_steps(group).items():
            profile.add(steps, -1)
            profile.add(((point - shift, amount) for point, amount in steps), 1)
        for each in group:
            self._lanes[each.lane].remove(each)
        for each in group:
            row = each.row
            start, end = row.start - shift, row.end - shift
            each.row = row._replace(copy=copy or row.copy, start=start, end=end)
            insort(self._lanes[each.lane], each, key=_span)
        self._occupy(group, 1)

    def _occupy(self, group: Sequence[Activity], value: int) -> None:
        for each in group:
            self._profiles.busy[each.lane][each.row.start : each.row.end] = value


def _span(activity: Activity) -> tuple[int, int]:
    return activity.span


def _task(activity: Activity) -> str | None:
    """None for a cleaning."""
    return activity.row.task if isinstance(activity.row, Batch) else None


def _net_steps(group: Sequence[Activity]) -> dict[Profile, list[Step]]:
    """What a group adds to each profile, in order. Steps that cancel out are left out."""
    amounts: dict[Profile, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for each in group:
        for profile, offset, amount in each.steps:
            amounts[profile][each.row.start + offset] += amount
    return {
        profile: steps
        for profile, by_point in amounts.items()
        if (steps := sorted(step for step in by_point.items() if step[1]))
    }
