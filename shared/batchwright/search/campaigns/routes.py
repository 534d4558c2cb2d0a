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

    @property
    def shortest(self) -> int:
        return min(mode.duration for mode in self.modes)


@dataclass(frozen=True)
class Outlet:
    """One product, and the stages on either side of the one that is sequenced."""

    product: str
    earlier: list[Stage]
    lead: Stage
    later: list[Stage]

    @property
    def lag(self) -> int:
        """From the end of a lead batch to finished product."""
        return sum(stage.shortest for stage in self.later)


@dataclass(frozen=True)
class Route:
    """A lead stage, and the products that come of it."""

    outlets: list[Outlet]

    @property
    def modes(self) -> list[Mode]:
        return self.outlets[0].lead.modes

    @property
    def release(self) -> int:
        """When it can first be fed."""
        return sum(stage.shortest for stage in self.outlets[0].earlier)

    @property
    def lag(self) -> int:
        return min(outlet.lag for outlet in self.outlets)


def routes_of(plant: Plant) -> list[Route]:
    """None unless several lead stages take turns on units that have changeovers."""
    makers: defaultdict[str, list[Mode]] = defaultdict(list)
    for mode in plant.modes:
        if mode.outputs and mode.max_batch:
            makers[max(mode.outputs, key=lambda flow: _moved(mode, flow)).material].append(mode)
    wanted = plant.products | {m.name for m in plant.materials.values() if m.final_min > m.initial}
    chains = {name: _chain(name, makers) for name in plant.materials if name in wanted}
    slowest = {min(c, key=lambda stage: _pace(plant, stage)).material for c in chains.values() if c}
    outlets: defaultdict[str, list[Outlet]] = defaultdict(list)
    for product, stages in chains.items():
        # A stage that holds one product back is sequenced for all that pass through it.
        for index in [index for index, stage in enumerate(stages) if stage.material in slowest][:1]:
            outlet = Outlet(product, stages[:index], stages[index], stages[index + 1 :])
            outlets[stages[index].material].append(outlet)
    routes = [Route(alike) for alike in outlets.values()]
    ruled = any(plant.units[mode.unit].changes for route in routes for mode in route.modes)
    return routes if ruled and len(routes) > 1 else []


def _chain(product: str, makers: defaultdict[str, list[Mode]]) -> list[Stage]:
    stages: list[Stage] = []
    material, product_per_unit = product, 1.0
    while makers[material] and len(stages) < _LONGEST_CHAIN:
        mode = makers[material][0]
        made = made_per_size(mode, material) * mode.max_batch
        if not made:
            break
        per_size = product_per_unit * made / mode.max_batch
        stages.insert(0, Stage(makers[material], material, per_size))
        seen = {stage.material for stage in stages}
        fed = [f for f in mode.inputs if makers[f.material] and f.material not in seen]
        feed = max(fed, key=lambda flow: _moved(mode, flow), default=None)
        if not feed or not _moved(mode, feed):
            break
        material, product_per_unit = feed.material, product_per_unit * made / _moved(mode, feed)
    return stages


def made_per_size(mode: Mode, material: str) -> float:
    made = sum(_moved(mode, flow) for flow in mode.outputs if flow.material == material)
    return made / mode.max_batch


def _pace(plant: Plant, stage: Stage) -> float:
    """Product per period, with each unit shared among its tasks and slowed by its changes."""
    units = [plant.units[mode.unit] for mode in stage.modes]
    return stage.product_per_size * sum(
        mode.max_batch / mode.duration * unit.count / len(unit.modes) / (2 if unit.changes else 1)
        for mode, unit in zip(stage.modes, units, strict=True)
    )


def _moved(mode: Mode, flow: Flow) -> float:
    return flow.fraction * mode.max_batch + flow.amount
