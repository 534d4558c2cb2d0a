"""The step of a problem that states none.

It is the largest that divides every time. Where that gives too many periods, it fits the batches'
durations first, then as much else as it can, and what is left rounds to the safe side.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from batchwright.problem import limits
from batchwright.problem.clock import SECONDS
from batchwright.problem.draft import entries, size_time
from batchwright.problem.model import JSON
from batchwright.problem.old_schedule import OldSchedule
from batchwright.problem.stated_times import Stated, common_step, stated_times

_ROUND_MINUTES = (1, 2, 5, 10, 15, 20, 30)
_NOW_DELAY_MINUTES = 15  # how far a replan's `now` may be put off for the sake of a smaller grid
_SMALL_GRID = 500  # periods; up to so many, `now` is met exactly
_SIZE_STEPS = 4  # between an empty batch and a full one, while the grid stays small


class Steps:
    """The steps that a horizon allows."""

    def __init__(self, horizon: Fraction, unit: str) -> None:
        self.horizon, self.second = horizon, Fraction(1, SECONDS[unit])
        self.minute, self.hour = 60 * self.second, 3600 * self.second
        hours = horizon // (self.hour * (limits.AUTOMATIC_PERIODS + 1)) + 1
        steps = [minutes * self.minute for minutes in _ROUND_MINUTES]
        steps += [count * self.hour for count in range(hours, hours + 24)]
        self.round = [step for step in steps if self.allows(step)]  # the finest first

    def allows(self, step: Fraction) -> bool:
        return self.horizon // step <= limits.AUTOMATIC_PERIODS

    def dividing(self, step: Fraction) -> list[Fraction]:
        """The step and its parts, coarsest first. They are round, unless that leaves them long."""
        parts = [step, *(part for part in self.round[::-1] if part < step and not step % part)]
        if parts[-1] > 2 * self.round[0]:
            counts = range(2, min(int(parts[-1] / self.round[0]), 60) + 1)
            parts += [part for n in counts if not (part := parts[-1] / n) % self.second]
        return parts


def exact_step(draft: JSON, steps: Steps, old: Iterable[Fraction] = ()) -> Fraction | None:
    """The largest step that divides every time, if the horizon allows it."""
    step = common_step({stated.value for stated in stated_times(draft)}.union(old))
    return step if steps.allows(step) else None


def automatic_step(draft: JSON, steps: Steps, old: OldSchedule | None) -> Fraction:
    # What lies beyond the horizon, or cannot fit into it, is not worth a finer grid.
    stated = [each for each in stated_times(draft) if each.value <= steps.horizon]
    if old is None:
        step = exact_step(draft, steps) or _durations_first(stated, steps, ())
        return _telling_sizes_apart(step, draft, steps)
    step = exact_step(draft, steps, old.times) or next(
        (
            step
            for carried in (old.times, old.past_times)
            if old.fits(step := _durations_first(stated, steps, carried))
        ),
        steps.round[0],
    )
    if not old.fits(step):
        step = _carrying(old, steps) or step
    if old.fits(finer := _telling_sizes_apart(step, draft, steps)):
        step = finer
    return _meeting_now(step, stated, old, steps)


def _telling_sizes_apart(step: Fraction, draft: JSON, steps: Steps) -> Fraction:
    """A part of the step on which a small batch is quicker than a full one, where size counts."""
    modes = (mode for _, task in entries(draft, "tasks") for _, mode in entries(task, "runs_on"))
    spans = {span for mode in modes if (span := size_time(mode, "max_batch"))}
    if not spans:
        return step
    parts = [p for p in steps.dividing(step) if p == step or steps.horizon // p <= _SMALL_GRID]
    fine = [part for part in parts if _SIZE_STEPS * part <= min(spans)] or parts[-1:]
    near = [part for part in fine if 2 * part >= fine[0]]
    return min(near, key=lambda part: sum(-span % part for span in spans))


def _durations_first(stated: Sequence[Stated], steps: Steps, old: Iterable[Fraction]) -> Fraction:
    fixed = common_step([*old, *(each.value for each in stated if each.side == "exact")])
    durations = {each.value for each in stated if each.kind == "batch"}
    step = common_step([fixed, *durations]) or steps.horizon
    if step % steps.second or not steps.allows(step):
        return _least_lengthening(durations, fixed, steps)
    grain = steps.second if step % steps.minute else steps.minute
    for kind in ("length", "instant"):
        fitting = {common_step([step, each.value]) for each in stated if each.kind == kind}
        for other in sorted(fitting, reverse=True):
            if not (finer := common_step([step, other])) % grain and steps.allows(finer):
                step = finer
    # A finer step is worth its periods only if it rounds some stray time less far.
    strays = {each._replace(path="") for each in stated if each.value % step}
    return min(steps.dividing(step), key=lambda part: sum(each.loss(part) for each in strays))


def _least_lengthening(durations: set[Fraction], fixed: Fraction, steps: Steps) -> Fraction:
    """Of the round steps near the finest, the one that adds the least share to the durations."""
    finest = steps.round[0]
    near = [step for step in steps.round if step <= 3 * finest]
    return min(
        [step for step in near if not fixed % step] or [finest],
        key=lambda step: sum(
            float(-length % step / max(length, steps.second)) for length in durations
        ),
    )


def _carrying(old: OldSchedule, steps: Steps) -> Fraction | None:
    """A step like the one that made the past, which may have been given, or have rounded it."""
    for times in (old.times, old.past_times):
        # An odd step may stretch a duration to the right length, but only by chance.
        fitting = [
            step
            for step in filter(old.fits, _parts(common_step(times), steps.horizon))
            if not (steps.hour % step and step % steps.hour and old.rounds_batches(step))
        ]
        if allowed := list(filter(steps.allows, fitting)):
            round_ones = [step for step in allowed if step in steps.round]
            return (round_ones or allowed)[-1]
        if fitting and times is old.past_times:
            return fitting[0]
    return None


def _parts(whole: Fraction, horizon: Fraction) -> Iterator[Fraction]:
    most = min(int(whole * limits.PERIODS / horizon), limits.PERIODS)
    return (whole / count for count in range(1, most + 1))


def _meeting_now(
    step: Fraction, stated: Sequence[Stated], old: OldSchedule, steps: Steps
) -> Fraction:
    """The step, cut finer if a replan's `now` would otherwise wait long for a point.

    Nothing new starts before the first point after `now`, so that point must come soon.
    """
    lengths = {each._replace(path="") for each in stated if each.kind != "instant"}
    rounded = [each for each in lengths if each.value % step] if old.past_times else []
    parts = [
        part
        for part in steps.dividing(step)
        if all(each.loss(part) == each.loss(step) for each in rounded)  # or the past would change
    ]
    parts = list(filter(old.fits, parts)) or parts
    small = [part for part in parts if steps.horizon // part <= _SMALL_GRID]
    on_time = [p for p in small if not common_step([old.now, *old.actual_times]) % p]
    on_time = on_time or [part for part in small if not old.now % part]
    soon = [p for p in parts if -old.now % p <= _NOW_DELAY_MINUTES * steps.minute]
    return next(iter(on_time or soon), min(parts, key=lambda part: -old.now % part))


def finer_steps(draft: JSON, step: Fraction, unit: str) -> list[Fraction]:
    """Steps on which less is rounded, within the limit on periods. The coarsest is first."""
    horizon, second = draft["time"]["horizon"], Fraction(1, SECONDS[unit])
    stated = [each for each in stated_times(draft) if each.value <= horizon]
    if replan := draft["replan"]:
        stated.append(Stated("/replan/now", replan["now"], "up", "instant"))
    kept = [each.value for each in stated if not each.value % step] + ([step] if replan else [])
    lengths = [each.value for each in stated if each.kind != "instant"]
    found = {common_step([*kept, *lengths]), common_step([*kept, *(s.value for s in stated)])}
    found = {each for each in found if each and horizon // each <= limits.PERIODS}
    if not any(all(not each.value % other for each in stated) for other in found):
        minutes = (count * 60 * second for count in (*_ROUND_MINUTES, 60))
        found.add(next((each for each in minutes if horizon // each <= limits.PERIODS), step))
    return sorted(
        (new for new in found if any(each.loss(new) < each.loss(step) for each in stated)),
        reverse=True,
    )
