"""Each product's chain of tasks, seen from its slowest stage."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from batchwright.plant.model import Flow, Mode, Plant

_LONGEST_CHAIN = 8


@dataclass(frozen=True)
class Stage:
    modes: list[Mode]
    material: str  # what it hands on
    product_per_size: float


@dataclass(frozen=True)
class Route:
    product: str
    stages: list[Stage]  # in the order of the work
    lead: int  # the stage that is sequenced

    @property
    def release(self) -> int:
        """When the lead stage can first be fed."""
        return sum(min(m.duration for m in stage.modes) for stage in self.stages[: self.lead])

    @property
    def lag(self) -> int:
        """From the end of a lead batch to finished product."""
        return sum(min(m.duration for m in stage.modes) for stage in self.stages[self.lead + 1 :])


def routes_of(plant: Plant) -> list[Route]:
    """None unless products have chains of their own, and some lead unit has changeovers."""
    makers: defaultdict[str, list[Mode]] = defaultdict(list)
    for mode in plant.modes:
        if mode.outputs and mode.max_batch:
            makers[max(mode.outputs, key=lambda flow: _moved(mode, flow)).material].append(mode)
    wanted = plant.products | {m.name for m in plant.materials.values() if m.final_min > m.initial}
    chains = {name: _chain(name, makers) for name in plant.materials if name in wanted}
    routes = [
        Route(name, stages, _slowest(plant, stages)) for name, stages in chains.items() if stages
    ]
    lead_tasks = [task for r in routes for task in {mode.task for mode in r.stages[r.lead].modes}]
    others = {
        m.task for r in routes for i, s in enumerate(r.stages) if i != r.lead for m in s.modes
    }
    ruled = any(plant.units[m.unit].changes for r in routes for m in r.stages[r.lead].modes)
    own = len(lead_tasks) == len(set(lead_tasks)) and others.isdisjoint(lead_tasks)
    return routes if ruled and own and len(routes) > 1 else []


def _chain(product: str, makers: defaultdict[str, list[Mode]]) -> list[Stage]:
    stages: list[Stage] = []
    material, product_per_unit = product, 1.0
    while makers[material] and len(stages) < _LONGEST_CHAIN:
        mode = makers[material][0]
        made = sum(_moved(mode, flow) for flow in mode.outputs if flow.material == material)
        if not made:
            break
        stages.insert(
            0, Stage(makers[material], material, product_per_unit * made / mode.max_batch)
        )
        seen = {stage.material for stage in stages}
        fed = [
            f
            for f in mode.inputs
            if makers[f.material] and f.material not in seen and _moved(mode, f)
        ]
        if not fed:
            break
        feed = max(fed, key=lambda flow: _moved(mode, flow))
        material, product_per_unit = feed.material, product_per_unit * made / _moved(mode, feed)
    return stages


def _slowest(plant: Plant, stages: list[Stage]) -> int:
    def pace(stage: Stage) -> float:
        """Product per period, with each unit shared among its tasks and slowed by its changes."""
        units = [plant.units[mode.unit] for mode in stage.modes]
        return stage.product_per_size * sum(
            mode.max_batch
            / mode.duration
            * unit.count
            / len(unit.modes)
            / (2 if unit.changes else 1)
            for mode, unit in zip(stage.modes, units, strict=True)
        )

    return min(range(len(stages)), key=lambda index: pace(stages[index]))


def _moved(mode: Mode, flow: Flow) -> float:
    return flow.fraction * mode.max_batch + flow.amount
