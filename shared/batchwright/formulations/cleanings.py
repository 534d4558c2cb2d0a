"""The variables of the cleanings that may start, and which cleanings a model must watch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from batchwright.formulations.activities import Activity, CleaningStart, label_of
from batchwright.formulations.model import Model
from batchwright.formulations.scope import UnitCopy
from batchwright.plant.model import Cleaning, Plant, Unit
from batchwright.plant.timing import timings
from batchwright.solvers.algebra import Sum


def add_every_cleaning(model: Model, copy: UnitCopy, symbol: str) -> list[CleaningStart]:
    """A start in every period for each cleaning that some change on the unit may take."""
    starts = range(model.plant.periods)
    ways = dict.fromkeys(way for change in copy.unit.changes.values() for way in change.cleanings)
    return [run for way in ways for run in add_cleanings(model, copy, way, starts, symbol)]


def add_cleanings(
    model: Model, copy: UnitCopy, cleaning: Cleaning, starts: Iterable[int], *symbol: object
) -> list[CleaningStart]:
    """An integer variable for each of `starts` at which the cleaning can run."""
    label, added = label_of(cleaning), []
    for start in starts:
        if start >= copy.outset.free_from:
            for timing in timings(copy.unit, cleaning, start, model.plant.periods):
                name = (symbol[0], copy, *symbol[1:], label, start)
                runs = model.integer(0, len(copy.numbers), name=name)
                added.append(CleaningStart(copy, cleaning, timing, runs))
    model.cleanings += added
    return added


def keep_out_of(model: Model, work: Sequence[Activity], cleanings: list[CleaningStart]) -> None:
    """A cleaning of no duration takes up no period, so nothing else keeps it out of other work."""
    instant = [run for run in cleanings if run.start == run.end]
    if not instant:
        return
    under_way: defaultdict[int, Sum] = defaultdict(Sum)
    for activity in work:
        for point in range(activity.start + 1, activity.end):
            under_way[point] += activity.runs
    for run in instant:
        if under_way[run.start]:
            model.add(run.runs + under_way[run.start] <= 1, name=("not_during_work", run))


def is_formality(cleaning: Cleaning) -> bool:
    return cleaning == Cleaning(None, 0, 0.0)


def can_pay(plant: Plant, cleaning: Cleaning) -> bool:
    """Whether a schedule could gain by running it where no change needs it."""
    paid_to_use = any(min(plant.resources[use.resource].price) < 0 for use in cleaning.uses)
    return bool(cleaning.inputs or cleaning.outputs or paid_to_use or cleaning.cost < 0)


def is_linked(plant: Plant, unit: Unit, cleaning: Cleaning) -> bool:
    """Whether a model must tie it to a change. Any other is simply dropped where it is spare."""
    if unit.clean_every and cleaning == unit.clean_every.cleaning:
        return True
    return can_pay(plant, cleaning) or (plant.past is not None and not is_formality(cleaning))


def can_run_last(plant: Plant, unit: Unit, cleaning: Cleaning) -> bool:
    """Whether nothing is lost by running it as late as it can: it competes only for the unit."""
    return not (cleaning.uses or unit.clean_every or is_linked(plant, unit, cleaning))
