"""The whole model as a file, for any solver."""

from __future__ import annotations

from typing import NamedTuple

from batchwright.formulations import size
from batchwright.formulations.catalogue import FLOW, build
from batchwright.plant.model import Plant
from batchwright.problem.errors import Finding, ProblemError
from batchwright.solvers.garbage import collector_paused
from batchwright.solvers.program import NamedProgram
from batchwright.solvers.writing import ModelFile

WRITERS = {".lp": ModelFile.lp, ".mps": ModelFile.mps}


class ExportedModel(NamedTuple):
    """A model's file, and the size of the model."""

    text: str
    rows: int
    columns: int
    integers: int


@collector_paused()
def export_model(
    plant: Plant, framework: str, suffix: str, *, title: str, memory: float
) -> ExportedModel:
    """The model with every changeover row, in the plant's own units, in a format of `WRITERS`.

    Raises `ProblemError` if it would not fit in `memory` MB.
    """
    framework = FLOW if framework == "auto" else framework
    if size.megabytes(plant, framework, lazy=False, most=memory) > memory:
        message = (
            f"the whole {framework.upper()} model would not fit in {memory:,.0f} MB. Choose "
            "another framework or a shorter horizon, or raise `memory_limit`."
        )
        raise ProblemError([Finding("/options/framework", "model_too_big", message)])
    program = NamedProgram()
    build(plant, framework, lazy=False, program=program)
    lines = WRITERS[suffix](ModelFile(program, title, maximises=plant.maximises))
    text = "\n".join(lines) + "\n"
    return ExportedModel(text, len(program.rows), len(program.costs), sum(program.is_integer))
