"""The old batches that a replan's search starts from."""

import batchwright
from batchwright.plant.build import build_plant
from batchwright.replanning import replan_problem
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.encoding import Encoding
from batchwright.search.dispatch.keeping import keepings
from tests.support import instance


def test_after_an_overrun_most_of_a_factorys_plan_is_a_sound_start():
    plan, problem = (
        instance("factories/known/paint-24"),
        batchwright.load(instance("factories/paint-24")),
    )
    late = next(row for row in plan["batches"] if row["start"] >= 40 and "Letdown" in row["task"])
    late["id"] = "Late"
    actuals = {"batches": [{"id": "Late", "end": late["start"] + 9}]}
    plant = build_plant(replan_problem(problem, plan, late["start"] + 1, 20, actuals))
    decoder = Encoding(plant).decoder
    sound, everything, *_ = keepings(decoder)
    decoder.decode(PriorityList([], everything), False)
    assert decoder.penalty > 0
    decoder.decode(PriorityList([], sound), False)
    assert decoder.penalty < 1e-6
    assert sum(sound) > 0.8 * len(plant.past.schedule.batches)
