"""A replan: what happened stays as it was, and moving a batch has a price."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping

from batchwright.formulations.cleanings import is_formality
from batchwright.formulations.fixed import recipe_of
from batchwright.formulations.model import Model
from batchwright.plant.model import Past
from batchwright.solvers.algebra import ZERO, Expression, Sum
from batchwright.solvers.program import Name


def add(model: Model) -> None:
    """The batches that have begun are pins, and `purchases` keeps what was ordered."""
    past, aggregate_from = model.plant.past, model.scope.aggregate_from
    # An aggregate relaxation that reaches back into the past may leave it free.
    if past and (aggregate_from is None or aggregate_from >= min(past.now, model.plant.periods)):
        _keep_cleanings(model, past)
        _keep_movements(model, past)
        _price_moves(model, past)


def _keep_cleanings(model: Model, past: Past) -> None:
    runs: defaultdict[Name, Sum] = defaultdict(Sum)
    for run in model.cleanings:
        if run.start < past.now and not is_formality(run.cleaning):
            copy = run.copy
            runs[copy.unit.name, copy.numbers[0], run.start, run.end, run.cleaning.name] += run.runs
    fixed = set(model.scope.fixed.cleanings)
    fixed_at = {(run.unit, run.copy, run.start, run.end, run.cleaning) for run in fixed}
    done: dict[Name, float] = {
        where: 1.0
        for run in past.schedule.cleanings
        if run.start < past.now
        and (where := (run.unit, run.copy, run.start, run.end, run.cleaning)) not in fixed_at
        and not is_formality(recipe_of(model.plant, run))
    }
    _fix(model, "past_cleaning", runs, done)


def _keep_movements(model: Model, past: Past) -> None:
    old, scope = past.schedule, model.scope
    for symbol, variables, entries in (
        ("past_shipment", model.shipments, old.shipments),
        ("past_disposal", model.disposals, old.disposals),
    ):
        amounts: defaultdict[Name, float] = defaultdict(float)
        for name, point, amount in entries:
            if point < past.now:
                amounts[name, point] += amount
        _fix(model, symbol, {key: x for key, x in variables.items() if key[1] < past.now}, amounts)
    moved: defaultdict[Name, float] = defaultdict(float)
    for move in old.transfers:
        if move.at < past.now and scope.first <= move.at <= scope.last:
            moved[move.tank, move.material, move.at, move.unit] += move.amount
    transfers = model.transfers.items()
    _fix(model, "past_transfer", {key: x for key, x in transfers if key[2] < past.now}, moved)


def _fix(
    model: Model, symbol: str, decided: Mapping[Name, Expression], amounts: Mapping[Name, float]
) -> None:
    for key in dict.fromkeys([*decided, *amounts]):
        model.add(decided.get(key, ZERO) == amounts.get(key, 0.0), name=(symbol, key))


def _price_moves(model: Model, past: Past) -> None:
    """Each old batch costs `move_cost` unless its task still starts there and then."""
    if not past.move_cost:
        return
    planned = Counter((b.unit, b.task, b.start) for b in past.schedule.batches)
    planned -= Counter((b.unit, b.task, b.start) for b in model.scope.fixed.batches)
    started: defaultdict[Name, Sum] = defaultdict(Sum)
    for batch in model.batches:
        started[batch.mode.unit, batch.mode.task, batch.start] += batch.runs
    for key, count in planned.items():
        if key[2] >= past.now and not model.scope.is_aggregated(key[2]):
            stays = model.continuous(0, count, name=("stays", key))
            model.add(stays <= started[key], name=("stays_if_started", key))
            model.add_objective_term(past.move_cost * (count - stays))
