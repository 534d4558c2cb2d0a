"""A solve: a stream of checked schedules and proven bounds, kept outside the solver's process."""

from batchwright.solvers.found import available_solvers
from batchwright.solving.choices import choose, preflight, refusals_here, warm
from batchwright.solving.streaming import Outcome, SolveError, solve_plant, stream

__all__ = [
    "Outcome",
    "SolveError",
    "available_solvers",
    "choose",
    "preflight",
    "refusals_here",
    "solve_plant",
    "stream",
    "warm",
]
