"""The frameworks by name."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from batchwright.formulations import flow, rtn, stn, uopss
from batchwright.formulations.model import Model
from batchwright.plant.model import Plant
from batchwright.solvers.garbage import collector_paused
from batchwright.solvers.program import Program

FLOW = "flow"  # what `framework: auto` stands for, unless `lazy` is true


class Framework(NamedTuple):
    """A way to write a plant into an empty program, with or without lazy changeover rows."""

    build: Callable[[Plant, Program, bool], Model]
    changeover_growth: int  # its changeover rows grow with this power of the horizon; 0 for none


FRAMEWORKS = {
    "stn": Framework(stn.build, 2),
    "rtn": Framework(lambda plant, program, _: rtn.build(plant, program), 0),
    "uopss": Framework(uopss.build, 1),
    FLOW: Framework(lambda plant, program, _: flow.build(plant, program=program), 0),
}


@collector_paused()
def build(plant: Plant, framework: str, *, lazy: bool, program: Program | None = None) -> Model:
    """The whole problem. `lazy` means nothing to a framework without changeover rows."""
    return FRAMEWORKS[framework].build(plant, program or Program(), lazy)


def has_changeover_rows(framework: str) -> bool:
    return framework in FRAMEWORKS and FRAMEWORKS[framework].changeover_growth > 0
