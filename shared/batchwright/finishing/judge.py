"""The schedule being finished, which changes only with the checker's consent."""

from __future__ import annotations

from batchwright.checker import replay
from batchwright.plant.model import Plant
from batchwright.schedule import Schedule

_ROUNDING = 1e-10  # of the objective, as sums are taken in another order


class Judge:
    """Holds a schedule, and takes another in its place if that is valid and no worse."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant, self.schedule = plant, schedule
        self.verdict = replay(plant, schedule)

    def accepts(self, schedule: Schedule) -> bool:
        verdict, old = replay(self.plant, schedule), self.verdict.objective
        loss = old - verdict.objective if self.plant.maximises else verdict.objective - old
        if not verdict.valid or loss > _ROUNDING * abs(old):
            return False
        self.schedule, self.verdict = schedule, verdict
        return True
