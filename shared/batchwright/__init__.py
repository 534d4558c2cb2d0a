"""Batchwright schedules batch plants.

>>> result = batchwright.solve(batchwright.load("plant.yaml"), time_limit=30)
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from batchwright.library import (
        Validation,
        check,
        load,
        replan,
        roll,
        save,
        solve,
        stream,
        validate,
    )
    from batchwright.problem.errors import ProblemError
    from batchwright.problem.model import Problem
    from batchwright.result import Result
    from batchwright.result.reading import Check
    from batchwright.solving import SolveError

__all__ = [
    "Check",
    "Problem",
    "ProblemError",
    "Result",
    "SolveError",
    "Validation",
    "check",
    "load",
    "replan",
    "roll",
    "save",
    "solve",
    "stream",
    "validate",
]

if not TYPE_CHECKING:
    # Loaded on first use: every solver process imports this package, and needs none of them.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'batchwright' has no attribute {name!r}")
        if name == "Problem":
            from batchwright.problem import model as home
        elif name == "ProblemError":
            from batchwright.problem import errors as home
        elif name == "SolveError":
            from batchwright import solving as home
        else:
            from batchwright import library as home
        return getattr(home, name)


def __dir__() -> list[str]:
    return list(__all__)
