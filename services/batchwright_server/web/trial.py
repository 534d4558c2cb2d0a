"""Which rules a planner's changes on the board break, as far as that shows without a solver."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from batchwright.explain.messages import unqualified
from batchwright.explain.obvious import obvious_conflicts
from batchwright.page.drawing import laid_out
from batchwright.pictures.layout import Layouts
from batchwright.plant.build import build_plant, outlook_of
from batchwright.plant.model import Plant
from batchwright.plant.timing import earliest_end
from batchwright.problem.errors import Finding, ProblemError, pointer
from batchwright.problem.model import Problem
from batchwright.problem.reading import read_problem
from batchwright.replanning import replan_document
from batchwright.result.parts import Conflict
from batchwright.result.reading import replayed
from batchwright_server.jobs.model import JSON

MOST_VIOLATIONS = 20
# They follow from any move, and tell of no rule that the moved batch itself breaks.
OF_ANY_MOVE = ("pin", "frozen", "past_changed", "needless_cleaning", "wrong_cleaning")


def trial(old: Problem, plant: Plant, result: JSON, body: JSON) -> JSON:
    """The rules that the changes in a replan's body break, found with no solver.

    `old`, `plant` and `result` are the job's, and `body` is that of a replan.

    No replan can get round the `conflicts`. The `violations` are those of the job's schedule with
    the moved `batches` in it, which a replan mends by moving others.
    """
    try:
        document = replan_document(body["problem"], result, body["now"], 0, body.get("actuals"))
        new = read_problem(document)
    except ProblemError as error:
        return {"batches": [], "conflicts": [e.to_dict() for e in error.errors], "violations": []}
    moved = {batch["id"]: batch for batch in moved_batches(new, plant, result)}
    edited = result | {"batches": [moved.get(batch["id"], batch) for batch in result["batches"]]}
    layouts = Layouts(plant, old.time, result)
    broken = islice(violations(old, plant, edited), MOST_VIOLATIONS if moved else 0)
    return {
        "batches": [laid_out(layouts, batch) for batch in moved.values()],
        "conflicts": [each.to_dict() for each in conflicts(new)],
        "violations": [each.to_dict() for each in broken],
    }


def conflicts(new: Problem) -> tuple[Conflict, ...]:
    # A limit that only the facts break is eased by the replan, so it is no conflict.
    plant = outlook_of(new, eased=True).plant if new.has_facts else build_plant(new)
    return unqualified(obvious_conflicts(new, plant))


def moved_batches(new: Problem, plant: Plant, result: JSON) -> Iterator[JSON]:
    """The batches that are pinned somewhere else, or with another size, each with its new end."""
    planned = {batch["id"]: batch for batch in result["batches"]}
    for pin in new.pinned:
        batch, unit = planned.get(pin.id), plant.units.get(pin.unit)
        if not batch or not unit or batch["task"] not in unit.modes:
            continue
        start = round(float(pin.start) / plant.step)
        was = (batch["unit"], batch["copy"], round(batch["start"] / plant.step))
        mode = unit.modes[batch["task"]]
        noise = plant.widest_tolerance.of_size(mode.task, pin.size)
        if (pin.unit, pin.copy, start) != was or abs(pin.size - batch["size"]) > noise:
            end = earliest_end(unit, mode, start, pin.size)
            place = {"unit": pin.unit, "copy": pin.copy, "size": pin.size}
            when = {"start": float(pin.start), "end": end * plant.step}
            yield {"id": pin.id, "task": mode.task, **place, **when}


def violations(problem: Problem, plant: Plant, result: JSON) -> Iterator[Finding]:
    # What can be bought at any time is bought when the moved batch needs it.
    bought = tuple(
        pointer("stock", name, "")
        for name, material in plant.materials.items()
        if material.purchase_price is not None and not material.lead_time
    )
    for violation in replayed(problem, result).verdict.violations:
        if violation.code not in OF_ANY_MOVE and not violation.path.startswith(bought):
            yield violation
