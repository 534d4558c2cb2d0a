"""Trimming: a last, lexicographic step that removes work which the objective does not see.

Where a batch costs nothing, a solver may run it for nobody.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace

from batchwright.checker import Verdict
from batchwright.formulations import flow
from batchwright.formulations.model import Model
from batchwright.formulations.reading import read_schedule, starts_of
from batchwright.plant.model import Material, Mode, Plant
from batchwright.plant.timing import earliest_end
from batchwright.schedule import Batch, Schedule
from batchwright.search.context import SearchContext, cost_tolerance
from batchwright.search.extraction import polish
from batchwright.search.lns.neighbourhood import Neighbourhood
from batchwright.search.lns.scopes import scope_of
from batchwright.search.params import TRIMMING
from batchwright.solvers.algebra import total
from batchwright.solvers.optimise import optimise

METHOD = "leaving out needless work"


def makes_surplus(plant: Plant, schedule: Schedule, verdict: Verdict) -> bool:
    """Whether batches that cost nothing leave stock that is worth nothing, or waste."""
    modes = {_mode(plant, batch) for batch in schedule.batches}
    made = {plant.materials[f.material] for m in modes if _is_free(plant, m) for f in m.outputs}
    thrown_away = {disposal.material for disposal in schedule.disposals}
    return any(
        m.name in thrown_away
        or verdict.stock[m.name][-1]
        > (least := max(m.minimum, m.final_min)) + cost_tolerance(least)
        for m in made
        if _is_worthless(plant, m)
    )


def has_loose_batches(plant: Plant, schedule: Schedule) -> bool:
    """Whether some batch waits or makes nothing, or two of a task have room to spare."""
    modes = [(batch, _mode(plant, batch)) for batch in schedule.batches]
    idle = any(
        b.end > earliest_end(plant.units[b.unit], mode, b.start, b.size) or not mode.outputs
        for b, mode in modes
    )
    roomy = Counter(b.task for b, mode in modes if b.size < mode.max_batch - cost_tolerance(b.size))
    return idle or any(count > 1 for count in roomy.values())


def trim(context: SearchContext) -> None:
    """Remove work that the objective does not see, with no order and no cost faring worse.

    Each batch keeps its start, and may shrink, grow or go.
    """
    assert context.incumbent
    plant, old = context.plant, context.incumbent.schedule
    neighbourhood = Neighbourhood(0, plant.periods)
    for batch in old.batches:
        neighbourhood.open((batch.unit, batch.copy), batch.task, batch.start, batch.start + 1)
    model = flow.build(plant, replace(scope_of(plant, old, neighbourhood), guided=False))
    _ship_no_less_and_no_later(model, old)
    request = context.request(context.left / 2, gap=0.0, quick=True)
    # The model's own value of the old batches, since it leaves out what is already spent.
    as_they_are = optimise(model.program.fixing(starts_of(model, old)), request).values
    if not as_they_are:
        return
    _weigh_work_within(model, model.program.cost_of(as_they_are))
    request = replace(
        request, absolute_gap=TRIMMING.waiting / 2, start=dict(enumerate(as_they_are))
    )
    values = optimise(model.program, request).values
    polished = values and polish(context, model, values)
    solution = context.evaluate(read_schedule(model, polished)) if polished else None
    if solution and _weight(plant, solution.schedule) < _weight(plant, old) - TRIMMING.noticeable:
        context.replace_incumbent(solution, METHOD)


def _ship_no_less_and_no_later(model: Model, old: Schedule) -> None:
    """Keep every order as well served as it was, even where the objective does not care."""
    parts = defaultdict(list)
    for (order, point), part in model.shipments.items():
        parts[order].append((point, part))
    shipped: defaultdict[str, float] = defaultdict(float)
    for order, at, amount in sorted(old.shipments, key=lambda shipment: shipment.at):
        shipped[order] += amount
        by_then = total(part for point, part in parts[order] if point <= at)
        model.add(by_then >= shipped[order], name=("served_as_well", order, at))


def _weigh_work_within(model: Model, cost: float) -> None:
    """Turn the objective into a constraint, and minimise the work instead."""
    program = model.program
    largest = max(map(abs, program.costs), default=0.0) or 1.0
    model.add(program.objective / largest <= cost / largest, name=("no_dearer",))
    program.costs, program.constant = [0.0] * len(program.costs), 0.0
    for batch in model.batches:
        model.add_objective_term(batch.quantity(*_weights(batch.mode, batch.end - batch.start)))
    model.add_objective_term(TRIMMING.cleaning * total(run.runs for run in model.cleanings))


def _weights(mode: Mode, length: int) -> tuple[float, float]:
    """The work of a batch: a fixed part, and a part per unit of size."""
    per_size = TRIMMING.contents / mode.max_batch if mode.max_batch else 0.0
    return 1 + TRIMMING.waiting * (length - mode.duration), per_size


def _weight(plant: Plant, schedule: Schedule) -> float:
    weight = TRIMMING.cleaning * len(schedule.cleanings)
    for batch in schedule.batches:
        per_batch, per_size = _weights(_mode(plant, batch), batch.end - batch.start)
        weight += per_batch + per_size * batch.size
    return weight


def _mode(plant: Plant, batch: Batch) -> Mode:
    return plant.units[batch.unit].modes[batch.task]


def _is_free(plant: Plant, mode: Mode) -> bool:
    """Whether it costs nothing to fill a batch further."""
    return not plant.weights.running_cost or not mode.variable_cost


def _is_worthless(plant: Plant, material: Material) -> bool:
    """Whether the objective is the same however much of it is left."""
    if plant.weights.production:
        return material.name not in plant.products
    if not plant.weights.running_cost:
        return True
    return not material.holding_cost and not plant.weights.revenue * material.price
