"""What a timetable starts with: pins, a replan's past, and the old batches that it may keep."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping

from batchwright.formulations.sequences import sequences_of
from batchwright.plant.model import Past
from batchwright.plant.sequences import cleaning_of
from batchwright.schedule import Batch, CleaningRun, Schedule
from batchwright.search.dispatch.core.equipment import Machine, Operation, new_operation
from batchwright.search.dispatch.core.lots import Demand, OldBatch
from batchwright.search.dispatch.core.placement import Placer
from batchwright.search.dispatch.core.stocks import Stock
from batchwright.search.dispatch.records import filled
from batchwright.search.dispatch.workshop import Workshop

Placed = tuple[Machine, Operation]


def book_commitments(
    workshop: Workshop, placer: Placer, orders: Mapping[str, Demand]
) -> list[OldBatch]:
    """Book all that cannot change. The result is the old batches that still have their place."""
    past = workshop.plant.past
    pins = list(_pins(workshop))
    fixed = {(machine, pin.start): pin for machine, pin in pins}
    optional = [] if past else list(_rests_of_runs(pins))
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
            _book(workshop, machine, _postponed(workshop, operation))
    return _keepable(workshop, [placed for placed in optional if not placed[1].sealed])


def _book(workshop: Workshop, machine: Machine, operation: Operation) -> None:
    """One that has no place is penalised for good, since only the planner can mend that."""
    workshop.trail.penalty += not _fits(workshop, machine, operation)
    machine.insert(machine.index_from(operation.start), operation)
    machine.has_anchored = True
    # A running batch's costs are spent, but it counts as a batch.
    workshop.trail.cost += workshop.plant.weights.batches * (operation.start < 0)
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
    recipe, size, is_free = operation.recipe, operation.size, workshop.timetable.is_free
    if end > workshop.plant.periods or 0 <= start < machine.first_free:
        return False
    if setup and setup.duration and len(workshop.changeovers.parts[setup]) == 1:
        begin, length = operation.setup_start, setup.duration
        if not is_free(machine.calendar, setup.claims, 0.0, begin, length, begin + length):
            return False
    if start >= 0:
        return is_free(recipe.calendar, recipe.claims, size, start, recipe.length(size), end)
    finish = recipe.finish(start, size)
    lacking = any(claim.delay(recipe.calendar, start, finish, end, size) for claim in recipe.claims)
    return finish <= recipe.calendar.stops[0] and end <= recipe.calendar.downs[0] and not lacking


def _operation(workshop: Workshop, batch: Batch) -> Operation:
    recipe = workshop.recipes[batch.unit, batch.task]
    return filled(
        new_operation(recipe, batch.start, batch.end, batch.size), fixed=True, anchored=True
    )


def _pins(workshop: Workshop) -> Iterator[Placed]:
    """A pin that leaves no time for a cleaning is taken to open a quality run, and held."""
    plant, batches = workshop.plant, []
    for pin in plant.pins:
        end = workshop.recipes[pin.unit, pin.task].finish(pin.start, pin.size)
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
            if way and not any(setup.duration <= gap for setup in way.setups):
                head.run = way.run_batches
                if way.hold:
                    operation.release = _end_of_run(head, way.run_batches, operations)
            yield machine, operation


def _rests_of_runs(pins: list[Placed]) -> Iterator[Placed]:
    """Batches like the first, to complete each quality run that a pin opens."""
    for machine, head in pins:
        start = head.start
        for _ in range(head.run):
            end = head.recipe.finish(start, head.size)
            yield machine, filled(head.recipe_copy(), start=start, end=end)
            start = end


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
        operations = [_operation(workshop, step.batch) for step in steps]
        gaps = _cleanings_by_gap(past.schedule, key, operations)
        for index, (operation, step) in enumerate(zip(operations, steps, strict=True)):
            batch, run, opening = step.batch, step.run, steps[step.run.start]
            begins = gaps[run.start][0].start if gaps[run.start] else opening.batch.start
            operation.sealed = begins < past.now
            if gaps[index] and operation.sealed:
                first = operation.setup_start = gaps[index][0].start
                ways = [(cleaning_of(plant, other), other.start - first) for other in gaps[index]]
                if parts := tuple((way, offset) for way, offset in ways if way):
                    operation.setup = workshop.changeovers.setup(unit, parts)
            before = steps[run.start - 1].batch.task if run.start else unit.outset(key[1]).last_task
            change = unit.changes.get((before or "", batch.task))
            runs = change and not opening.cleaning and opening.batch.start >= 0
            if runs and change and change.quality and change.quality.hold:
                operation.release = _end_of_run(operations[run.start], len(run), operations)
            yield workshop.machines[key], operation


def _cleanings_by_gap(
    schedule: Schedule, key: tuple[str, int], operations: list[Operation]
) -> dict[int, list[CleaningRun]]:
    """The cleanings on one copy of a unit, by the index of the batch that follows them."""
    starts = [operation.start for operation in operations]
    gaps: dict[int, list[CleaningRun]] = defaultdict(list)
    for run in sorted(schedule.cleanings, key=lambda run: (run.start, run.end)):
        if (run.unit, run.copy) == key:
            gaps[bisect_left(starts, run.start)].append(run)
    return gaps


def _end_of_run(head: Operation, batches: int, operations: list[Operation]) -> int:
    """Where a quality run ends. Batches that it still lacks count as like its first."""
    members = operations[operations.index(head) :][:batches]
    sizes = [member.size for member in members] + [head.size] * (batches - len(members))
    return head.recipe.calendar.after(head.start, sum(map(head.recipe.length, sizes)))


def _book_past_exchanges(
    workshop: Workshop, past: Past, placer: Placer, orders: Mapping[str, Demand]
) -> None:
    for material, time, amount in past.schedule.purchases:
        if time < workshop.stocks[material].purchases_from:
            workshop.stocks[material].buy(time, amount)
    for material, time, amount in past.schedule.disposals:
        if time < past.now:
            workshop.stocks[material].dump(time, amount)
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


def _postponed(workshop: Workshop, operation: Operation) -> Operation:
    """The batch that a begun change leads to, where the plant as it is now first has room."""
    _refit(operation)
    timetable, recipe, size = workshop.timetable, operation.recipe, operation.size
    calendar, claims, length = recipe.calendar, recipe.claims, recipe.length(size)
    soonest = max(operation.start, timetable.frozen_until)
    start = timetable.first_start(
        calendar, claims, size, soonest, length, 1, operation.end, workshop.overtime
    )
    if start <= workshop.overtime:
        operation.start, operation.end = start, max(recipe.finish(start, size), operation.end)
    return operation


def _refit(operation: Operation) -> None:
    """Bring an old batch within its recipe, which may have changed."""
    recipe = operation.recipe
    size = operation.size = recipe.round_up(
        min(max(operation.size, recipe.min_batch), recipe.max_batch)
    )
    # A solver's size may pass the largest of its working time by a hair.
    if recipe.sizes and recipe.finish(operation.start, size) > operation.end:
        size = recipe.sizes[max(recipe.length(size) - recipe.shortest - 1, 0)] * (1 - 1e-12)
        operation.size = size if 0 < operation.size - size < 1e-6 * size else operation.size
    shortest = recipe.finish(operation.start, operation.size)
    longest = recipe.calendar.after(operation.start, recipe.longest)
    if longest > recipe.calendar.stops[max(operation.start, 0)]:
        longest = shortest
    operation.end = min(max(operation.end, shortest), longest + recipe.max_wait)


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
