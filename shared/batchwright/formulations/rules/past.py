"""A replan: what happened stays as it was, and moving a batch has a price."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping

from batchwright.formulations.fixed import recipe_of
from batchwright.formulations.model import Model
from batchwright.formulations.rules.batches import is_formality
from batchwright.plant.model import Past
from batchwright.solvers.program import Terms, minus, ones


def respect_the_past(model: Model) -> None:
    past, aggregate_from = model.plant.past, model.scope.aggregate_from
    # An aggregate relaxation that reaches back into the past may leave it free.
    if past and (aggregate_from is None or aggregate_from >= min(past.now, model.plant.periods)):
        _keep_cleanings(model, past)
        _keep_movements(model, past)
        _charge_moves(model, past)


def _keep_cleanings(model: Model, past: Past) -> None:
    columns: defaultdict[Hashable, Terms] = defaultdict(list)
    for run in model.cleanings:
        if run.start < past.now and not is_formality(run.cleaning):
            where = (run.lane.unit.name, run.lane.copies[0], run.start, run.end, run.cleaning.name)
            columns[where].append((run.runs, 1))
    fixed = set(model.scope.fixed.cleanings)
    done: dict[Hashable, float] = {
        (run.unit, run.copy, run.start, run.end, run.cleaning): 1.0
        for run in past.schedule.cleanings
        if run.start < past.now
        and run not in fixed
        and not is_formality(recipe_of(model.plant, run))
    }
    _fix(model, columns, done)


def _keep_movements(model: Model, past: Past) -> None:
    old, scope = past.schedule, model.scope
    for columns, entries in (
        (model.shipments, old.shipments),
        (model.purchases, old.purchases),
    ):
        amounts: defaultdict[Hashable, float] = defaultdict(float)
        for name, point, amount in entries:
            if point < past.now:
                amounts[name, point] += amount
        before = {key: ones([column]) for key, column in columns.items() if key[1] < past.now}
        _fix(model, dict(before.items()), amounts)
    moved: defaultdict[Hashable, float] = defaultdict(float)
    for move in old.transfers:
        if move.at < past.now and scope.first <= move.at <= scope.last:
            moved[move.tank, move.material, move.at, move.unit] += move.amount
    transfers = model.transfers.items()
    _fix(model, {key: terms for key, terms in transfers if key[2] < past.now}, moved)


def _fix(
    model: Model, columns: Mapping[Hashable, Terms], amounts: Mapping[Hashable, float]
) -> None:
    for key in dict.fromkeys([*columns, *amounts]):
        model.program.equal(columns.get(key, []), amounts.get(key, 0.0))


def _charge_moves(model: Model, past: Past) -> None:
    if not past.move_cost:
        return
    program, scope = model.program, model.scope
    planned = Counter((b.unit, b.task, b.start) for b in past.schedule.batches)
    planned -= Counter((b.unit, b.task, b.start) for b in scope.fixed.batches)
    kept = defaultdict(list)
    for batch in model.batches:
        kept[batch.mode.unit, batch.mode.task, batch.start].append(batch.runs)
    for key, count in planned.items():
        if key[2] >= past.now and (scope.aggregate_from is None or key[2] < scope.aggregate_from):
            stays = program.continuous(0, count)
            program.at_most([(stays, 1), *minus(ones(kept[key]))], 0)
            program.charge([(stays, -1)], past.move_cost)
            program.constant += count * past.move_cost
