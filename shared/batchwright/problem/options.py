"""How to solve."""

from __future__ import annotations

from dataclasses import dataclass

FRAMEWORKS = ("auto", "stn", "rtn", "uopss")
SOLVERS = ("auto", "cbc", "highs", "gurobi")
SEARCHES = ("auto", "exact")


@dataclass(frozen=True)
class Options:
    """The options of a solve, such as its solver and its time limit."""

    framework: str = "auto"
    solver: str = "auto"
    search: str = "auto"
    lazy: bool | None = None
    time_limit: float = 60.0
    gap: float = 1e-4
    stall_limit: float | None = None
    threads: int | None = None
    seed: int = 0
    memory_limit: float | None = None  # MB
