"""The plant in each framework's own notation."""

from __future__ import annotations

from batchwright.pictures.notation import Notation
from batchwright.pictures.rtn import Rtn
from batchwright.pictures.stn import Stn
from batchwright.pictures.uopss import Uopss
from batchwright.plant.build import build_plant
from batchwright.problem.errors import Finding, ProblemError
from batchwright.problem.model import Problem

NOTATIONS: dict[str, type[Notation]] = {"auto": Stn, "stn": Stn, "rtn": Rtn, "uopss": Uopss}


def diagram_svg(problem: Problem, framework: str) -> str:
    if framework not in NOTATIONS:
        message = f'there is no framework "{framework}". Use stn, rtn or uopss.'
        raise ProblemError([Finding("/options/framework", "unknown_choice", message)])
    return NOTATIONS[framework](build_plant(problem), problem.name, problem.time.unit).draw().svg()
