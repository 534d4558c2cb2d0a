"""Lays down a simple schedule: lot after lot, each batch at the end of its unit's queue."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from random import Random

from benchmarks.planted.model import (
    PERIODS,
    Batch,
    Campaign,
    Changeover,
    Cleaning,
    Flow,
    Lot,
    Mode,
    Move,
    Plant,
    Schedule,
    Slot,
    Task,
    Unit,
    Use,
)
from benchmarks.planted.shape import DIRECT, STORED, rounded

LAST_RELEASE = 1800  # no lot starts after this period


class NoRoomError(Exception):
    """A batch fits nowhere in the calendar."""


@dataclass
class UnitCopy:
    number: int
    last_task: Task | None
    free_from: int = 0
    since: int = 0  # batches since its periodic cleaning
    cleaned_at: int | None = None  # of the one that the next batch follows


@dataclass
class Parcel:
    """One batch's output, and how much of it is not yet promised."""

    ready: int
    left: float
    campaign: Campaign


@dataclass
class Step:
    """Equal batches of one task on one copy of a unit."""

    task: Task
    mode: Mode
    copy: UnitCopy
    size: float = 0
    # For each batch, what it draws from storage.
    draws: list[list[tuple[Flow, Parcel, float]]] = field(default_factory=list)
    batches: list[Batch] = field(default_factory=list)


def lay_down(plant: Plant, random: Random) -> Schedule:
    """Lots of random products, with a constant number of them in progress (CONWIP)."""
    shape, dispatcher = plant.shape, Dispatcher(plant, random)
    schedule, products = dispatcher.schedule, list(plant.values)
    popularity = [random.uniform(0.3, 1) for _ in products]
    in_progress = max(sum(unit.count for unit in units) for units in plant.stages)
    in_progress += random.randint(shape.stages // 2, shape.stages)
    lot_batches = random.choice((1.5, 2.5, 4)) if shape.batches > 20 * shape.stages else 1.5
    release, product = 0, products[0]
    while len(schedule.batches) < shape.batches and release < LAST_RELEASE:
        candidates = random.choices(products, popularity, k=6)
        if random.random() < 0.5:  # as a planner would, stay with the family
            family = plant.makers[product].family
            candidates.sort(key=lambda name: plant.makers[name].family != family)
        product = next(filter(dispatcher.may_follow, candidates), candidates[0])
        size = plant.makers[product].modes[0].max_batch
        amount = rounded(size * lot_batches * random.uniform(0.5, 1.5), 2)
        if len(schedule.lots) >= in_progress:
            release = max(release, schedule.lots[-in_progress].ready)
        dispatcher.provide(product, amount, release)
        ready = max(parcel.ready for parcel, _ in dispatcher.take(product, amount))
        schedule.lots.append(Lot(product, amount, ready))
        dispatcher.recover_solvent()
    return schedule


class Dispatcher:
    """Pulls amounts through their recipes, and keeps the state of units, stock and resources."""

    def __init__(self, plant: Plant, random: Random) -> None:
        self.plant, self.random, self.schedule = plant, random, Schedule()
        self.copies = {
            unit: [UnitCopy(number + 1, unit.last_task) for number in range(unit.count)]
            for unit in plant.units
        }
        self.spare = {name: list(resource.capacity) for name, resource in plant.resources.items()}
        self.stock: dict[str, deque[Parcel]] = defaultdict(deque)
        self.dust = 1e-9 * plant.shape.scale
        for unit, copies in self.copies.items():
            for copy in copies:
                copy.since = unit.periodic.since[copy.number - 1] if unit.periodic else 0
        for material, task in plant.makers.items():
            if (
                plant.shape.has("initial stock")
                and self.may_be_left_over(material)
                and random.random() < 0.5
            ):
                amount = rounded(task.modes[0].max_batch * random.uniform(0.2, 1), 2)
                self.schedule.opening_stock[material] = amount
                self.stock[material].append(Parcel(0, amount, Campaign(material, [])))

    def may_be_left_over(self, material: str) -> bool:
        return self.plant.storage.get(material, "unlimited") in STORED

    def may_follow(self, material: str) -> bool:
        """Whether each task of a recipe has a unit on which it is no change to avoid."""
        task = self.plant.makers.get(material)
        return task is None or (
            not all(_avoided(step) for step in self.choices(task))
            and all(self.may_follow(flow.material) for flow in task.inputs)
        )

    def choices(self, task: Task) -> Iterator[Step]:
        return (Step(task, mode, copy) for mode in task.modes for copy in self.copies[mode.unit])

    def in_stock(self, material: str) -> float:
        return sum(parcel.left for parcel in self.stock[material])

    def provide(self, material: str, amount: float, release: int) -> None:
        missing = amount - self.in_stock(material)
        if missing > self.dust:
            self.make(self.plant.makers[material], missing, release)

    def take(self, material: str, amount: float) -> Iterator[tuple[Parcel, float]]:
        """First in, first out."""
        parcels = self.stock[material]
        while amount > self.dust and parcels:
            parcel = parcels[0]
            part = min(amount, parcel.left)
            parcel.left -= part
            amount -= part
            if parcel.left <= self.dust:
                parcels.popleft()
            yield parcel, part

    def recover_solvent(self) -> None:
        task = self.plant.recovery
        while task and self.in_stock(task.inputs[0].material) >= task.modes[0].max_batch:
            self.make(task, task.outputs[0].of(task.modes[0].max_batch), 0)

    def make(self, task: Task, amount: float, release: int) -> None:
        """Runs a task, in a train with the stages before it that hand on directly."""
        train = [self.choose(task, release)]
        count = self.size_batches(train[0], amount)
        while self.plant.storage.get((flow := train[0].task.inputs[0]).material) in DIRECT:
            step = self.choose(self.plant.makers[flow.material], release)
            step.size = flow.of(train[0].size) / step.task.outputs[0].fraction
            train.insert(0, step)
        for step in train:
            self.reserve_inputs(step, count, release)
        run = self.quality_run(train[0], count) if len(train) == 1 else 0
        changeovers = [None if run else self.clean(step) for step in train]
        if run:
            self.clean_if_due(train[0], run)
            self.place_run(train[0], run, release)
        for index in range(run, count):
            for step in train:
                self.clean_if_due(step, 1)
            self.place_train(train, index, release)
        for step, changeover in zip(train, changeovers, strict=True):
            rule = step.mode.unit.rule(step.copy.last_task, step.task)
            held = run and rule and rule.quality and rule.quality.hold
            step.batches[0].changeover = changeover
            self.book(step, held_until=step.batches[run - 1].end if held else 0)

    def choose(self, task: Task, release: int) -> Step:
        """The copy of a unit that is free first, counting a changeover as a batch."""

        def rank(step: Step) -> tuple[bool, int]:
            changes = step.mode.unit.rule(step.copy.last_task, task) is not None
            return _avoided(step), max(step.copy.free_from, release) + changes * step.mode.duration

        return min(self.choices(task), key=rank)

    def size_batches(self, step: Step, amount: float) -> int:
        output, mode = step.task.outputs[0], step.mode
        total = amount / output.fraction
        count = math.ceil(total / mode.max_batch - 1e-9)
        for rule in mode.unit.rules.values():
            if rule.quality and not rule.cleanings:
                count = max(count, rule.quality.batches)
        step.size = total / count
        if self.may_be_left_over(output.material):
            step.size = max(step.size, mode.min_batch)
        if mode.multiple:
            step.size = rounded(math.ceil(step.size / mode.multiple - 1e-9) * mode.multiple, 10)
        return count

    def reserve_inputs(self, step: Step, count: int, release: int) -> None:
        flows = [
            flow
            for flow in step.task.inputs
            if self.plant.storage.get(flow.material) not in DIRECT
            and (flow.material in self.plant.makers or step.task is self.plant.recovery)
        ]
        step.draws = [[] for _ in range(count)]
        for material in dict.fromkeys(flow.material for flow in flows):
            parts = [flow for flow in flows if flow.material == material]
            self.provide(material, count * sum(flow.of(step.size) for flow in parts), release)
            for draws in step.draws:
                for flow in parts:
                    draws += [(flow, *taken) for taken in self.take(material, flow.of(step.size))]

    def quality_run(self, step: Step, count: int) -> int:
        """The length of the quality run with which a step begins, or 0."""
        rule = step.mode.unit.rule(step.copy.last_task, step.task)
        if not rule or not rule.quality:
            return 0
        length, volume, _ = rule.quality
        possible = count >= length and length * step.size >= volume
        possible &= length * step.mode.duration <= self.plant.shape.grid.per_day // 2
        return length if not rule.cleanings or (possible and self.random.random() < 0.8) else 0

    def clean(self, step: Step) -> Changeover | None:
        unit, before = step.mode.unit, step.copy.last_task
        if before is None or (rule := unit.rule(before, step.task)) is None:
            return None
        cleaning = self.random.choice(rule.cleanings)
        return Changeover(before, cleaning, self.place_cleaning(step, cleaning))

    def clean_if_due(self, step: Step, batches: int) -> None:
        periodic = step.mode.unit.periodic
        if periodic and step.copy.since + batches > periodic.batches:
            step.copy.cleaned_at = self.place_cleaning(step, periodic.cleaning)
            step.copy.since = 0

    def place_cleaning(self, step: Step, cleaning: Cleaning) -> int:
        (slot,) = self.first_gap(
            step.mode.unit, cleaning.uses, 0, step.copy.free_from, [cleaning.duration]
        )
        step.copy.free_from = slot.end
        self.occupy(cleaning.uses, 0, slot)
        return slot.start

    def place_run(self, step: Step, length: int, release: int) -> None:
        duration = step.mode.periods(step.size)
        earliest = max(release, *(_earliest(step, n) - n * duration for n in range(length)))
        unit, uses = step.mode.unit, step.task.uses
        for slot in self.first_gap(unit, uses, step.size, earliest, [duration] * length):
            self.add_batch(step, slot)

    def place_train(self, train: list[Step], index: int, release: int) -> None:
        """One batch of each step, each starting as the one before hands over."""
        earliest = [max(release, _earliest(step, index)) for step in train]
        for start in range(earliest[0], PERIODS // 2):
            if slots := self.time_train(train, earliest, start):
                for step, slot in zip(train, slots, strict=True):
                    self.add_batch(step, slot)
                return
        raise NoRoomError

    def time_train(
        self, train: Sequence[Step], earliest: Sequence[int], start: int
    ) -> list[Slot] | None:
        step = train[0]
        work = step.mode.slot(start, step.size) if start >= earliest[0] else None
        if work is None:
            return None
        early = step.task.outputs[0].at
        for end in range(work.end, work.end + step.mode.max_wait + 1):
            slot = work._replace(end=end)
            if not self.fits(step.mode.unit, step.task.uses, step.size, slot):
                return None
            if len(train) == 1:
                return [slot]
            # An early output lets the next batch overlap this one, and compete for resources.
            self.occupy(step.task.uses, step.size, slot)
            handover = end if early is None else slot.after(early)
            rest = self.time_train(train[1:], earliest[1:], handover)
            self.occupy(step.task.uses, step.size, slot, sign=-1)
            if rest:
                return [slot, *rest]
        return None

    def first_gap(
        self, unit: Unit, uses: Sequence[Use], size: float, earliest: int, lengths: Sequence[int]
    ) -> list[Slot]:
        """For work that runs back to back, all of it in open time."""
        for start in range(earliest, PERIODS // 2):
            slots = [Slot(*ends) for ends in pairwise(accumulate(lengths, initial=start))]
            is_open = unit.shut.isdisjoint(range(start, slots[-1].end))
            if is_open and all(self.fits(unit, uses, size, slot) for slot in slots):
                return slots
        raise NoRoomError

    def fits(self, unit: Unit, uses: Sequence[Use], size: float, slot: Slot) -> bool:
        return unit.down.isdisjoint(range(slot.start, slot.end)) and all(
            self.spare[use.resource][period] >= use.amount + use.per_size * size - 1e-9
            for use in uses
            for period in slot.taking(use)
        )

    def occupy(self, uses: Sequence[Use], size: float, slot: Slot, sign: int = 1) -> None:
        for use in uses:
            for period in slot.taking(use):
                self.spare[use.resource][period] -= sign * (use.amount + use.per_size * size)

    def add_batch(self, step: Step, slot: Slot) -> None:
        copy = step.copy
        batch = Batch(step.task, step.mode, copy.number, slot.start, slot.end, step.size)
        batch.paused, batch.cleaned_at = slot.paused, copy.cleaned_at
        step.batches.append(batch)
        copy.free_from, copy.since, copy.cleaned_at = slot.end, copy.since + 1, None
        self.occupy(step.task.uses, step.size, slot)

    def book(self, step: Step, held_until: int) -> None:
        """Records a placed step: its batches, its draws, and its outputs as stock."""
        unit, schedule = step.mode.unit, self.schedule
        if step.copy.last_task:
            schedule.changes.add((unit, step.copy.last_task.family, step.task.family))
        step.copy.last_task = step.task
        schedule.batches += step.batches
        for batch, draws in zip(step.batches, step.draws, strict=True):
            batch.held_until = held_until
            for flow, parcel, amount in draws:
                parcel.campaign.moves.append(Move(batch.after(flow.at), -amount, unit.name))
        for flow in step.task.outputs:
            campaign, amount = Campaign(flow.material, []), flow.of(step.size)
            schedule.campaigns.append(campaign)
            for at in (batch.arrival(flow) for batch in step.batches):
                campaign.moves.append(Move(at, amount, unit.name))
                self.stock[flow.material].append(Parcel(max(at, held_until), amount, campaign))


def _avoided(step: Step) -> bool:
    before = step.copy.last_task
    return before is not None and (before.family, step.task.family) == step.mode.unit.avoids


def _earliest(step: Step, index: int) -> int:
    """When a step's unit is free, and the stored inputs of one of its batches are there."""
    arrivals = (parcel.ready - (flow.at or 0) for flow, parcel, _ in step.draws[index])
    return max([step.copy.free_from, *arrivals])
