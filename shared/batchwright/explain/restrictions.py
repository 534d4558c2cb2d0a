"""The rules of a plant that a planner could ease, such as a calendar, and how to ease each.

A new rule that can make an order late or a problem infeasible needs one function here.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from batchwright.explain.case import Case
from batchwright.explain.patches import at_most, remedy, retimed, setting
from batchwright.problem import limits
from batchwright.problem.clock import DAYS, SECONDS
from batchwright.problem.model import Calendar
from batchwright.problem.wording import counted, listed, number
from batchwright.result.parts import Remedy

_DAY = 24 * 60  # minutes
_OVERTIME = 4  # hours; more than this is tried only after working on further days
_TENTHS = 10


class WayToEase(NamedTuple):
    """One way to ease a rule, by a degree from 1 to `most`. A higher degree allows more."""

    most: int
    by: Callable[[int], Remedy]


class Restriction(NamedTuple):
    """A rule of the plant as it holds for one thing, such as the shelf life of Milk."""

    kind: str  # as in a reason's `cause`
    name: str
    words: str  # a clause that states it
    bears_on: frozenset[str]  # materials
    ways: tuple[WayToEase, ...]  # the mildest first; the last, at its most, lifts the rule


def restrictions(case: Case) -> list[Restriction]:
    """All that the plant has. Calendars come last, since more time helps with nearly anything."""
    kinds = (
        _shelf_lives,
        _purchases,
        _complete_orders,
        _batch_multiples,
        _delays,
        _periodic_cleanings,
        _calendars,
    )
    return [restriction for kind in kinds for restriction in kind(case)]


def shelf_life_words(case: Case, name: str) -> str:
    return f"{name} has a shelf life of {case.length(case.plant.materials[name].shelf_life or 0)}"


def _once(change: Remedy) -> WayToEase:
    return WayToEase(1, lambda _: change)


def _retiming(case: Case, path: str, words: str, periods: int, steps: int) -> WayToEase:
    """Change a duration by one period for each degree: lengthen it, or with `steps` < 0 cut it."""

    def by(degree: int) -> Remedy:
        new = periods + degree * (1 if steps > 0 else -1)
        edit = setting(path, case.problem.time.at(new))
        return retimed(case.problem, f"{words} to {case.length(new)}", edit)

    return WayToEase(abs(steps), by)


def _shelf_lives(case: Case) -> Iterator[Restriction]:
    for name, material in case.plant.materials.items():
        if (life := material.shelf_life) is None:
            continue
        path, words = case.path("materials", name), shelf_life_words(case, name)
        if material.waste_cost is None:
            edit = setting(f"{path}/waste_cost", 0)
            waste = _once(remedy(f"give {name} a waste_cost, so that it may be thrown away", edit))
            kept = f"{words} and may not be thrown away"
            yield Restriction("shelf_life", name, kept, frozenset([name]), (waste,))
        longer = f"lengthen the shelf life of {name}"
        way = _retiming(case, f"{path}/shelf_life", longer, life, case.plant.periods + 1)
        yield Restriction("shelf_life", name, words, frozenset([name]), (way,))


def _purchases(case: Case) -> Iterator[Restriction]:
    for name, material in case.plant.materials.items():
        path, own = case.path("materials", name), frozenset([name])
        if lead := material.lead_time:
            cut = _retiming(case, f"{path}/lead_time", f"cut the lead time of {name}", lead, -lead)
            words = f"{name} has a lead time of {case.length(lead)}"
            yield Restriction("lead_time", name, words, own, (cut,))
        if material.min_purchase:
            words = f"the least purchase of {name} is {number(material.min_purchase)}"
            yield Restriction("min_purchase", name, words, own, (_smaller_purchases(case, name),))


def _smaller_purchases(case: Case, name: str) -> WayToEase:
    def by(degree: int) -> Remedy:
        share = 1 - degree / _TENTHS
        least = at_most(case.plant.materials[name].min_purchase * share, case.magnitude(name))
        edit = setting(f"{case.path('materials', name)}/min_purchase", least)
        return remedy(f"lower the min_purchase of {name} to {number(least)}", edit)

    return WayToEase(_TENTHS, by)


def _complete_orders(case: Case) -> Iterator[Restriction]:
    for name, order in case.plant.orders.items():
        if order.complete:
            edit = setting(f"{case.path('orders', name)}/complete", False)
            parts = _once(remedy(f"let order {name} ship in parts", edit))
            words = f"order {name} must ship complete"
            yield Restriction("complete", name, words, frozenset([order.material]), (parts,))


def _batch_multiples(case: Case) -> Iterator[Restriction]:
    for task in case.problem.tasks:
        places = {
            f"{case.path('tasks', task.name)}/runs_on/{index}/batch_multiple": multiple
            for index, runs_on in enumerate(task.runs_on)
            if (multiple := runs_on.batch_multiple)
        }
        if places:
            edits = (setting(path, None) for path in places)
            free = _once(remedy(f"drop the batch_multiple of {task.name}", *edits))
            multiples = listed(map(number, dict.fromkeys(places.values())), "or")
            words = f"batches of {task.name} come in multiples of {multiples}"
            moved = frozenset(flow.material for flow in task.outputs)
            yield Restriction("batch_multiple", task.name, words, moved, (free,))


def _delays(case: Case) -> Iterator[Restriction]:
    for task in case.problem.tasks:
        for index, flow in enumerate(task.outputs):
            if delay := case.problem.time.up(flow.delay):
                name, path = flow.material, f"{case.path('tasks', task.name)}/outputs/{index}/delay"
                cut = _retiming(case, path, f"cut the delay of {name}", delay, -delay)
                words = f"{name} from {task.name} has a delay of {case.length(delay)}"
                yield Restriction("delay", name, words, frozenset([name]), (cut,))


def _periodic_cleanings(case: Case) -> Iterator[Restriction]:
    for name, unit in case.plant.units.items():
        if rule := unit.clean_every:
            every = counted(rule.batches, "batch", "batches")
            words = f"{name} needs the cleaning {rule.cleaning.name} every {every}"
            rarer = _rarer_cleaning(case, name, rule.batches)
            yield Restriction("clean_every", name, words, _made_on(case, [name]), (rarer,))


def _rarer_cleaning(case: Case, unit: str, batches: int) -> WayToEase:
    def by(degree: int) -> Remedy:
        edit = setting(f"{case.path('units', unit)}/clean_every/batches", batches + degree)
        return remedy(f"clean {unit} only every {batches + degree} batches", edit)

    return WayToEase(max(min(case.plant.periods, limits.PERIODS - batches), 1), by)


def _made_on(case: Case, units: list[str]) -> frozenset[str]:
    modes = (mode for unit in units for mode in case.plant.units[unit].modes.values())
    return frozenset(flow.material for mode in modes for flow in mode.outputs)


def _calendars(case: Case) -> Iterator[Restriction]:
    plant = case.plant
    for index, calendar in enumerate(case.problem.calendars):
        name, path = calendar.name, f"/calendars/{index}"
        units = [unit.name for unit in plant.units.values() if unit.calendar == name]
        crews = [
            resource.name
            for resource in case.problem.resources
            if resource.calendar == name
            or any(each.calendar == name and each.capacity for each in resource.periods)
        ]
        if not (users := [*units, *crews]):
            continue
        units += [m.unit for m in plant.modes if any(use.resource in crews for use in m.uses)]
        ways = list(_longer_weeks(case, path, calendar))
        always = (setting(f"{path}/open", []), setting(f"{path}/closed", []))
        ways.append(_once(retimed(case.problem, f"keep the calendar {name} always open", *always)))
        words = f"{listed(users)} {'keeps' if len(users) == 1 else 'keep'} to the calendar {name}"
        yield Restriction("calendar", name, words, _made_on(case, units), tuple(ways))


def _longer_weeks(case: Case, path: str, calendar: Calendar) -> Iterator[WayToEase]:
    """Ways to open a calendar for longer, from some overtime to far longer shifts."""
    name, shifts = calendar.name, calendar.open
    time = case.problem.time
    hours = math.ceil(time.step * SECONDS[time.unit] / SECONDS["hour"])  # for each degree
    begins = [_minutes(shift.from_) for shift in shifts]
    lengths = [(_minutes(s.to) - _minutes(s.from_)) % _DAY or _DAY for s in shifts]

    def later(degree: int) -> Remedy:
        ends = (b + n + 60 * hours * degree for b, n in zip(begins, lengths, strict=True))
        edits = (setting(f"{path}/open/{i}/to", _time_of_day(end)) for i, end in enumerate(ends))
        words = f"let the shifts of the calendar {name} end {counted(hours * degree, 'hour')} later"
        return retimed(case.problem, words, *edits)

    def earlier(degree: int) -> Remedy:
        sooner = (_time_of_day(begin - 60 * hours * degree) for begin in begins)
        edits = (setting(f"{path}/open/{i}/from", begin) for i, begin in enumerate(sooner))
        words = (
            f"let the shifts of the calendar {name} begin {counted(hours * degree, 'hour')} earlier"
        )
        return retimed(case.problem, words, *edits)

    # A shift lasts a day at most, and stays on the day on which it begins.
    room = (_DAY - max(lengths, default=_DAY)) // (60 * hours)
    overtime = min(room, _OVERTIME // hours)
    if overtime:
        yield WayToEase(overtime, later)
        if most := min(overtime, min(begins) // (60 * hours)):
            yield WayToEase(most, earlier)
    if calendar.closed:
        words = f"work on the closed dates of the calendar {name}"
        yield _once(retimed(case.problem, words, setting(f"{path}/closed", [])))
    if any(shift.days for shift in shifts):
        edits = (setting(f"{path}/open/{index}/days", list(DAYS)) for index in range(len(shifts)))
        words = f"work the shifts of the calendar {name} on every day of the week"
        yield _once(retimed(case.problem, words, *edits))
    if room > overtime:
        yield WayToEase(room, later)


def _minutes(time_of_day: str) -> int:
    hours, minutes, *_ = time_of_day.split(":")
    return 60 * int(hours) + int(minutes)


def _time_of_day(minutes: int) -> str:
    return f"{minutes % _DAY // 60:02}:{minutes % 60:02}"
