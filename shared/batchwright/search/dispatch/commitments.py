"""What a timetable starts with: pins, a replan's past, and the old batches that it may keep."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping

from batchwright.plant.model import Past
from batchwright.plant.sequences import cleaning_of
from batchwright.schedule import Batch, Schedule
from batchwright.search.dispatch.core.equipment import Machine, Operation, new_operation
from batchwright.search.dispatch.core.lots import Demand, OldBatch
from batchwright.search.dispatch.core.placement import Placer
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.records import filled
from batchwright.search.dispatch.workshop import Workshop
from batchwright.search.sequences import sequences_of

Placed = tuple[Machine, Operation]


def book_commitments(
    workshop: Workshop, placer: Placer, orders: Mapping[str, Demand]
) -> list[OldBatch]:
    """Book all that cannot change. The result is the old batches that still have their place."""
    past = workshop.plant.past
    fixed = {(machine, pin.start): pin for machine, pin in _pins(workshop)}
    optional = []
    if past:
        _book_past_exchanges(workshop, past, placer, orders)
        for machine, old in _old_plan(workshop, past):
            pin = fixed.get((machine, old.start))
            if pin and pin.recipe is old.recipe:
                fixed[machine, old.start] = filled(old, size=pin.size) if old.sealed else pin
            else:
                optional.append((machine, old))
    workshop.trail.penalty += len(workshop.plant.pins) - len(fixed)  # two pins in one place
    for (machine, _), operation in sorted(fixed.items(), key=lambda entry: entry[0][1]):
        _book(workshop, machine, operation)
    for machine, operation in optional:
        if operation.sealed:
            _book(workshop, machine, _postponed(workshop, machine, operation))
    return _keepable(workshop, [placed for placed in optional if not placed[1].sealed])


def _book(workshop: Workshop, machine: Machine, operation: Operation) -> None:
    """One that has no place is penalised for good, since only the planner can mend that."""
    workshop.trail.penalty += not _fits(workshop, machine, operation)
    machine.insert(machine.index_from(operation.start), operation)
    machine.has_fixed = True
    # A running batch's costs are spent, but it counts as a batch.
    workshop.trail.cost += operation.start < 0 and workshop.plant.objective == "batches"
    operation.end = min(operation.end, workshop.overtime)
    workshop.timetable.book(operation, 1.0)
    workshop.timetable.book_change(operation, 1.0)
    for stream in (*operation.recipe.inputs, *operation.recipe.outputs):
        stream.stock.unsettled = stream.stock.tracked


def _fits(workshop: Workshop, machine: Machine, operation: Operation) -> bool:
    """Whether its machine and crews are free for it, and for a cleaning that comes with it."""
    start, end, setup = operation.start, operation.end, operation.setup
    index = machine.index_from(start)
    if (index and machine.operations[index - 1].end > start) or any(
        other.start < end or other.sealed for other in machine.operations[index : index + 1]
    ):
        return False
    spans = [(operation.recipe.claims, max(start, 0), end)]
    if setup:
        spans.append((setup.claims, operation.setup_start, operation.setup_start + setup.duration))
    first_start = workshop.timetable.first_start
    return end <= workshop.plant.periods and all(
        a == b or first_start(machine, claims, operation.size, a, b - a, 0, b) == a
        for claims, a, b in spans
    )


def _operation(workshop: Workshop, batch: Batch) -> Operation:
    recipe = workshop.recipes[batch.unit, batch.task]
    return filled(new_operation(recipe, batch.start, batch.end, batch.size), fixed=True)


def _pins(workshop: Workshop) -> Iterator[Placed]:
    """A pin that leaves no time for a cleaning is taken to open a quality run, and held."""
    plant, batches = workshop.plant, []
    for pin in plant.pins:
        end = pin.start + plant.units[pin.unit].modes[pin.task].duration
        batches.append(Batch(*pin[:4], max(end, 0) if pin.end is None else pin.end, pin.size))
    for key, steps in sequences_of(plant, Schedule(tuple(batches))).items():
        machine = workshop.machines[key]
        operations = [_operation(workshop, step.batch) for step in steps]
        for operation, step in zip(operations, steps, strict=True):
            head = operations[step.run.start]
            before = operations[step.run.start - 1] if step.run.start else None
            kind = before.recipe.kind if before else machine.first_kind
            way = head.recipe.transitions[kind] if kind >= 0 and head.start >= 0 else None
            gap = head.start - (before.end if before else 0)
            if way and way.hold and not any(setup.duration <= gap for setup in way.setups):
                operation.release = head.start + way.run_batches * head.recipe.duration
            yield machine, operation


def _old_plan(workshop: Workshop, past: Past) -> Iterator[Placed]:
    """Each old batch, sealed if its cleaning, its quality run or it itself has begun."""
    plant = workshop.plant
    for batch in past.schedule.batches:
        starts = workshop.recipes[batch.unit, batch.task].old_starts
        if starts is not None and batch.start >= past.now:
            starts.add(batch.start, 1.0)
            workshop.trail.cost += past.move_cost
    for key, steps in sequences_of(plant, past.schedule).items():
        unit = plant.units[key[0]]
        for batch, cleaning, run in steps:
            operation, opening = _operation(workshop, batch), steps[run.start]
            operation.sealed = (opening.cleaning or opening.batch).start < past.now
            way = cleaning_of(plant, cleaning) if cleaning else None
            if cleaning and way and operation.sealed:
                operation.setup, operation.setup_start = workshop.setups[way], cleaning.start
            before = steps[run.start - 1].batch.task if run.start else unit.last_task
            change = unit.changes.get((before or "", batch.task))
            runs = change and not opening.cleaning and opening.batch.start >= 0
            if runs and change and change.quality and change.quality.hold:
                operation.release = opening.batch.start + len(run) * operation.recipe.duration
            yield workshop.machines[key], operation


def _book_past_exchanges(
    workshop: Workshop, past: Past, placer: Placer, orders: Mapping[str, Demand]
) -> None:
    for material, time, amount in past.schedule.purchases:
        if time < past.now:
            workshop.stocks[material].buy(time, amount)
    for order, time, amount in past.schedule.shipments:
        if time < past.now:
            penalty = workshop.trail.penalty
            placer.book_shipment(orders[order], time, amount)
            workshop.trail.penalty = penalty  # nothing can mend the past
    for tank, material, time, amount, _ in past.schedule.transfers:
        stock = workshop.stocks[material]
        for compartment in stock.compartments:
            if time < past.now and compartment.tank == tank:
                stock.transfer(compartment, time, amount)


def _postponed(workshop: Workshop, machine: Machine, operation: Operation) -> Operation:
    """The batch that a begun change leads to, where the plant as it is now first has room."""
    _refit(operation)
    timetable, length = workshop.timetable, operation.end - operation.start
    claims, soonest = operation.recipe.claims, max(operation.start, timetable.frozen_until)
    start = timetable.first_start(
        machine, claims, operation.size, soonest, length, 0, workshop.overtime
    )
    if start <= workshop.overtime:
        operation.start, operation.end = start, start + length
    return operation


def _refit(operation: Operation) -> None:
    """Bring an old batch within its recipe, which may have changed."""
    recipe = operation.recipe
    operation.size = min(max(operation.size, recipe.min_batch), recipe.max_batch)
    shortest = operation.start + recipe.duration
    operation.end = min(max(operation.end, shortest), shortest + recipe.max_wait)


def _keepable(workshop: Workshop, old: list[Placed]) -> list[OldBatch]:
    mark, kept = workshop.trail.mark(), []
    for machine, operation in sorted(old, key=lambda placed: placed[1].start):
        _refit(operation)
        if operation.start >= workshop.plant.frozen_until and _fits(workshop, machine, operation):
            _book(workshop, machine, operation)
            kept.append(filled(OldBatch(), machine=machine, operation=operation))
    workshop.trail.rewind(mark)
    _peg(kept)
    return kept


def _peg(batches: list[OldBatch]) -> None:
    """Give each old batch its chain, by tracing materials first in, first out."""
    supplies: dict[Stock, deque[list[float]]] = defaultdict(deque)
    feeds: list[set[int]] = [set() for _ in batches]
    fed_by: list[set[int]] = [set() for _ in batches]
    for number, old in enumerate(batches):
        operation = old.operation
        for stream in operation.recipe.inputs:
            queue, rest = supplies[stream.stock], stream.quantity(operation.size)
            while rest > stream.stock.tolerance and queue and queue[0][2] <= operation.end:
                maker, part = int(queue[0][0]), min(rest, queue[0][1])
                feeds[maker].add(number)
                fed_by[number].add(maker)
                rest, queue[0][1] = rest - part, queue[0][1] - part
                if queue[0][1] <= stream.stock.tolerance:
                    queue.popleft()
        for stream in operation.recipe.outputs:
            supplies[stream.stock].append([number, stream.quantity(operation.size), operation.end])
    for number, old in enumerate(batches):
        old.chain = sorted(_reached(number, feeds) | _reached(number, fed_by))


def _reached(start: int, links: list[set[int]]) -> set[int]:
    reached, waiting = {start}, [start]
    while waiting and len(reached) < 50:  # a recycle would link the whole plan
        new = links[waiting.pop()] - reached
        reached |= new
        waiting += new
    return reached
