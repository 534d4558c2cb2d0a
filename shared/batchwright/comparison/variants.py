"""The ways in which a problem is solved."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

from batchwright.comparison.quality import without_quality
from batchwright.formulations.catalogue import FLOW, has_changeover_rows
from batchwright.problem.model import Problem
from batchwright.problem.reading import with_options

PAPER_FRAMEWORKS = ("stn", "rtn", "uopss")


class Variant(NamedTuple):
    """One way to solve a problem: a framework, eager or lazy, on a solver."""

    framework: str
    lazy: bool
    solver: str
    search: str = "exact"
    quality: bool = True  # whether quality runs are allowed

    @property
    def model(self) -> str:
        """The formulation's name in a table, such as "stn lazy"."""
        if has_changeover_rows(self.framework):
            return f"{self.framework} {'lazy' if self.lazy else 'eager'}"
        return FLOW if self.framework == "auto" and self.search == "exact" else self.framework

    def applied_to(self, problem: Problem) -> Problem:
        return with_options(
            problem if self.quality else without_quality(problem),
            framework=self.framework,
            lazy=self.lazy,
            solver=self.solver,
            search=self.search,
        )


def variants(
    frameworks: Iterable[str] = PAPER_FRAMEWORKS,
    solvers: Iterable[str] = ("auto",),
    *,
    lazy: bool | None = None,
    search: str = "exact",
    also_without_quality: bool = False,
) -> list[Variant]:
    """Every combination. `lazy` narrows the STN and the UOPSS to one kind, and None is both."""
    kinds = (False, True) if lazy is None else (lazy,)
    return [
        Variant(framework, kind, solver, search, quality)
        for solver, framework in product(dict.fromkeys(solvers), list(dict.fromkeys(frameworks)))
        for kind in (kinds if has_changeover_rows(framework) else (False,))
        for quality in ((False, True) if also_without_quality else (True,))
    ]
