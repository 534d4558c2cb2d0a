"""How strict a solver must be with a plant, and whether its word is enough for a proof.

A solver takes a millionth of a batch for none. If a plant states amounts as fine as that, a
schedule may fit or fail by a hair, and both open solvers have then proved wrong optima and wrong
infeasibility. So their tolerance follows the plant's last digit, and the proof is made twice.
"""

from __future__ import annotations

from dataclasses import replace

from batchwright.checker import replay
from batchwright.plant.magnitudes import WIDEST_SPREAD
from batchwright.plant.model import Plant
from batchwright.plant.tolerance import Tolerance
from batchwright.problem.errors import Finding, ProblemError
from batchwright.schedule import Schedule
from batchwright.search.context import SearchConfig
from batchwright.solvers.request import TOLERANCE

_HAIR = 1e-4  # of a batch
_MARGIN = 0.01  # between a solver's tolerance and the least share of a batch that matters
_FINEST = 1e-8  # for the sake of a digit; it leaves room for a stricter proof
_APART = 10  # between two proofs' tolerances, so that a hair at one is clear of the other
_ARITHMETIC = 1e-10


def solver_tolerance(plant: Plant) -> float:
    """The feasibility tolerance to give a solver for this plant.

    Raises `ProblemError` for amounts too far apart for any tolerance.
    """
    spread = plant.magnitudes.spread
    if spread.ratio > WIDEST_SPREAD:
        tank = spread.holder in plant.tanks
        message = (
            f'the {"capacity" if tank else "max_batch"} of "{spread.holder}" is over '
            f'{WIDEST_SPREAD:,.0f} times an amount of "{spread.material}" that matters '
            f"({spread.amount:g}), which a solver could not tell from nothing. "
            "Lower it to the most that could be needed."
        )
        raise ProblemError([Finding("/tanks" if tank else "/tasks", "out_of_scale", message)])
    # A replan must take its past as it was rounded.
    for_digits = TOLERANCE if plant.past else max(_MARGIN * plant.magnitudes.resolution, _FINEST)
    return min(TOLERANCE, for_digits, _MARGIN / spread.ratio)


def needs_second_proof(plant: Plant) -> bool:
    """Whether the plant's amounts are fine enough for a schedule to fit or fail by a hair."""
    return plant.magnitudes.resolution < _HAIR


def other_ways(config: SearchConfig) -> list[SearchConfig]:
    """Settings for proving again what a solver has claimed, or was caught out on, best first."""
    config = replace(config, presolve=False)
    if not needs_second_proof(config.plant):
        return [config]
    # The looser sees what the first may have missed. If it sees a schedule that is not quite one,
    # it proves too little, and the stricter decides.
    looser, stricter = config.tolerance * _APART, config.tolerance / _APART
    return [
        replace(config, tolerance=min(looser, TOLERANCE)),
        replace(config, tolerance=max(stricter, _MARGIN / WIDEST_SPREAD)),
    ]


def fits_only_by_tolerance(plant: Plant, schedule: Schedule) -> bool:
    """Whether the schedule passes some limit by more than the noise of arithmetic."""
    exact = Tolerance(plant.magnitudes, _ARITHMETIC, _ARITHMETIC)
    return not replay(plant, schedule, tolerance=exact).valid
