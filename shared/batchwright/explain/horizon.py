"""Whether more time alone would give a problem a schedule."""

from __future__ import annotations

from dataclasses import replace

from batchwright.explain.case import Case
from batchwright.explain.obvious import obvious_conflicts
from batchwright.explain.patches import patched, retimed, setting
from batchwright.explain.probes import Prober, priceless
from batchwright.plant.build import build_plant
from batchwright.plant.model import Plant
from batchwright.problem.errors import ProblemError
from batchwright.result.parts import Remedy

_LONGEST = 3  # times the horizon


def longer_horizon(case: Case, prober: Prober) -> Remedy | None:
    def until(point: int) -> Remedy:
        words = f"lengthen the horizon to {case.time(point)}, which needs no other change"
        return retimed(case.problem, words, setting("/time/horizon", case.problem.time.at(point)))

    def plant_until(point: int) -> Plant | None:
        try:
            problem = patched(case.problem, [until(point)])
        except ProblemError:
            return None
        plant = build_plant(problem)
        return None if obvious_conflicts(problem, plant) else priceless(plant)

    roomy = plant_until(_LONGEST * case.plant.periods)
    witness = prober.solve(replace(roomy, objective="makespan")) if roomy else None
    if witness is None:
        return None
    needed = max([case.plant.periods + 1, *(batch.end for batch in witness.schedule.batches)])
    plant = plant_until(needed)
    return until(needed) if plant and prober.solve(plant) else None
