"""A solve: a stream of checked schedules and proven bounds, kept outside the solver's process."""

from batchwright.solvers.found import available_solvers
from batchwright.solving.choices import preflight, warm
from batchwright.solving.streaming import Outcome, SolveError, solve_plant, stream

__all__ = [
    "Outcome",
    "SolveError",
    "available_solvers",
    "preflight",
    "solve_plant",
    "stream",
    "warm",
]
