"""The batches and cleanings of a schedule, each with all that moves when it does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

from batchwright.checker import Verdict
from batchwright.checker.audit import Work
from batchwright.checker.working_time import batch_work
from batchwright.finishing.profiles import LevelProfile, Profiles
from batchwright.plant.model import Cleaning, Mode, Plant
from batchwright.plant.sequences import Lane, cleaning_of
from batchwright.schedule import Batch, CleaningRun, Purchase, Schedule, Transfer

Movement = TypeVar("Movement", Purchase, Transfer)
_WHOLE = 1 + 1e-6  # a purchase or transfer that is this near to a flow goes with it entirely


@dataclass(eq=False)
class Activity:
    """A batch or a cleaning. Its steps, purchases and transfers are timed from its start."""

    row: Batch | CleaningRun
    work: Work  # as it stood at the outset
    floor: int  # the earliest start allowed
    steps: list[tuple[LevelProfile, int, float]] = field(default_factory=list)
    purchases: list[Purchase] = field(default_factory=list)
    transfers: list[Transfer] = field(default_factory=list)
    run: list[Activity] = field(default_factory=list)  # the quality run that it is part of
    is_rigid: bool = True  # it has the same shape wherever it starts, and delivers as it ends

    @property
    def lane(self) -> Lane:
        return self.row.unit, self.row.copy

    @property
    def span(self) -> tuple[int, int]:
        return self.row.start, self.row.end

    @property
    def wait(self) -> int:
        """By how much it may end sooner, with all that happens at its end."""
        return self.row.end - self.row.start - self.work.recipe.duration if self.is_rigid else 0

    def end_sooner(self, periods: int) -> None:
        """Shorten the wait. What happens at the end moves with it."""
        old = self.row.end - self.row.start
        new = old - periods
        self.row = self.row._replace(end=self.row.end - periods)
        self.steps = [
            (p, at - periods if at - p.lag(amount) == old else at, amount)
            for p, at, amount in self.steps
        ]
        self.transfers = [t._replace(at=new) if t.at == old else t for t in self.transfers]


class Activities:
    """A schedule taken apart into activities, and put together again after they have moved."""

    def __init__(
        self, plant: Plant, schedule: Schedule, verdict: Verdict, profiles: Profiles
    ) -> None:
        self._plant, self._schedule, self._profiles = plant, schedule, profiles
        self.all = list(self._activities())
        self._fix_what_may_not_move()
        self._add_steps(verdict)
        self._purchases = list(self._loose_purchases())
        self._transfers = list(self._loose_transfers())

    def schedule(self) -> Schedule:
        purchases, transfers = list(self._purchases), list(self._transfers)
        for each in self.all:
            purchases += (row._replace(at=each.row.start + row.at) for row in each.purchases)
            transfers += (row._replace(at=each.row.start + row.at) for row in each.transfers)
        return replace(
            self._schedule,
            batches=tuple(each.row for each in self.all if isinstance(each.row, Batch)),
            cleanings=tuple(each.row for each in self.all if isinstance(each.row, CleaningRun)),
            purchases=_summed(purchases),
            transfers=_summed(transfers),
        )

    def _activities(self) -> Iterator[Activity]:
        plant = self._plant
        for batch in self._schedule.batches:
            mode = plant.units[batch.unit].modes[batch.task]
            is_rigid = not (
                mode.when_closed == "pause"
                or mode.lengths
                or any(flow.delay for flow in mode.outputs)
                or any(use.duration for use in mode.uses)
            )
            yield Activity(batch, batch_work(plant, batch), plant.frozen_until, is_rigid=is_rigid)
        for run in self._schedule.cleanings:
            way = cleaning_of(plant, run) or Cleaning(None, 0, 0.0)
            work = Work("", run.unit, run.copy, way, run.start, run.end, 0.0)
            free_from = plant.units[run.unit].outset(run.copy).free_from
            yield Activity(run, work, max(plant.past.now if plant.past else 0, free_from))

    def _fix_what_may_not_move(self) -> None:
        past = self._plant.past
        pinned = {(pin.unit, pin.copy, pin.start) for pin in self._plant.pins}
        old = past.schedule if past and past.move_cost else Schedule()
        kept = {(batch.unit, batch.task, batch.start) for batch in old.batches}
        kept_cleanings = set(old.cleanings)
        for each in self.all:
            row = each.row
            if isinstance(row, Batch):
                stays = (*each.lane, row.start) in pinned or (row.unit, row.task, row.start) in kept
            else:
                stays = row in kept_cleanings
            each.floor = row.start if stays else min(each.floor, row.start)

    def _add_steps(self, verdict: Verdict) -> None:
        batches = {(*a.lane, a.row.start): a for a in self.all if isinstance(a.work.recipe, Mode)}
        released = {}
        for run in verdict.quality_runs:
            members = [batches[batch.unit, batch.copy, batch.start] for batch in run.batches]
            for each in members:
                each.run = each.run or members
                released[each] = run.batches[-1].end if run.quality.hold else 0
        profiles = self._profiles
        for each in self.all:
            work = each.work
            for material, point, amount in work.flows():
                usable_at = max(point, released.get(each, 0)) if amount > 0 else point
                each.steps.append((profiles.usable[material], usable_at - work.start, amount))
                self._stock(each, material, point, amount)
            each.steps += resource_steps(profiles, work)

    def _stock(self, activity: Activity, material: str, point: int, amount: float) -> None:
        profiles, offset = self._profiles, point - activity.work.start
        for by_material in (profiles.stored, profiles.costly, profiles.guarded):
            if profile := by_material.get(material):
                activity.steps.append((profile, offset, amount))
        if profile := profiles.expired.get(material):
            activity.steps.append((profile, offset + profile.lag(amount), amount))

    def _loose_purchases(self) -> Iterator[Purchase]:
        """Give each activity what is bought just as it is drawn, and yield the rest."""
        flows = self._flows()
        for row in self._schedule.purchases:
            material, drawing = (
                self._plant.materials[row.material],
                flows[row.material, row.at, False],
            )
            shares: Iterable[tuple[Activity | None, float]]
            if row.at < material.purchases_from:  # it is ordered already
                shares = [(None, row.amount)]
            elif material.min_purchase:  # it cannot be split
                shares = [(next(iter(drawing), None), row.amount)]
            else:
                shares = _shares(drawing, row.amount)
            for each, amount in shares:
                if each is None:
                    yield row._replace(amount=amount)
                    continue
                offset = row.at - each.work.start
                each.floor = max(each.floor, material.purchases_from - offset)
                each.purchases.append(row._replace(at=offset, amount=amount))
                each.steps.append((self._profiles.usable[row.material], offset, amount))
                self._stock(each, row.material, row.at, amount)

    def _loose_transfers(self) -> Iterator[Transfer]:
        """Give each activity what it puts into tanks and takes from them, and yield the rest."""
        flows, profiles = self._flows(), self._profiles
        for row in sorted(self._schedule.transfers, key=lambda row: row.unit is None):
            sign = 1 if row.amount > 0 else -1
            ends = flows[row.material, row.at, row.amount > 0]
            for each, share in _shares(ends, abs(row.amount), row.unit):
                if each is None:
                    yield row._replace(amount=sign * share)
                    continue
                offset = row.at - each.work.start
                each.transfers.append(row._replace(at=offset, amount=sign * share))
                each.steps.append((profiles.tanks[row.tank, row.material], offset, sign * share))
                each.steps.append((profiles.stored[row.material], offset, -sign * share))

    def _flows(self) -> dict[tuple[str, int, bool], dict[Activity, float]]:
        """By material, point and whether it is put out: how much each activity moves."""
        flows: dict[tuple[str, int, bool], dict[Activity, float]]
        flows = defaultdict(lambda: defaultdict(float))
        for each in self.all:
            for material, point, amount in each.work.flows():
                flows[material, point, amount > 0][each] += abs(amount)
        return flows


def resource_steps(profiles: Profiles, work: Work) -> list[tuple[LevelProfile, int, float]]:
    """Where work takes resources and gives them back, timed from its start."""
    return [
        (profiles.resources[resource], point - work.start, sign * load)
        for resource, first, last, load in work.loads()
        for point, sign in ((first, 1), (last, -1))
    ]


def _shares(
    flows: dict[Activity, float], amount: float, unit: str | None = None
) -> Iterator[tuple[Activity | None, float]]:
    """Share an amount out among flows, which it uses up. What is left over goes to None."""
    for each, flow in flows.items():
        if amount and flow > 0 and unit in (None, each.row.unit):
            share = amount if amount <= flow * _WHOLE else flow
            flows[each], amount = flow - share, amount - share
            yield each, share
    if amount:
        yield None, amount


def _summed(rows: list[Movement]) -> tuple[Movement, ...]:
    amounts: dict[Movement, float] = defaultdict(float)
    for row in rows:
        amounts[row._replace(amount=0.0)] += row.amount
    summed = (row._replace(amount=amount) for row, amount in amounts.items() if amount)
    return tuple(sorted(summed, key=lambda row: row.at))
