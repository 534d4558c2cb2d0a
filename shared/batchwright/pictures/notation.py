"""What the three notations share: states, tasks, and the flows between them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from batchwright.pictures.graph import Graph, Style, wrapped
from batchwright.plant.model import Cleaning, Flow, Mode, Plant
from batchwright.result.wording import figure

TIME_MARKS = {"minute": "min", "hour": "h", "day": "d"}
START, END = 0, None  # as a flow's `at`
FEED, STORED, PRODUCT, EQUIPMENT = "#fff4d6", "#ffffff", "#dcf3dd", "#e4e7eb"
TASK: dict[str, Style] = {"shape": "box", "fillcolor": "#d6e6f2", "margin": "0.12,0.07"}
CLEANING: dict[str, Style] = {**TASK, "fillcolor": "#f5f7fa", "style": "filled,dashed"}


class Notation:
    """A way of drawing a plant as a graph. Each framework has its own."""

    key = ""  # how to read it
    name = ""
    rank_gap = 0.4  # inches

    def __init__(self, plant: Plant, title: str, time_unit: str) -> None:
        self.plant = plant
        self.mark = TIME_MARKS[time_unit]
        self.products = plant.products
        self.made = {flow.material for mode in plant.modes for flow in mode.outputs}
        heading = f"{title[:100]}: {self.name}" if title else self.name
        self.graph = Graph(heading, self.key, nodesep=0.25, ranksep=self.rank_gap)

    def draw(self) -> Graph:
        raise NotImplementedError

    def tint(self, material: str) -> str:
        if material in self.products:
            return PRODUCT
        return STORED if material in self.made else FEED

    def circle(self, key: Hashable, label: str, fill: str, **style: Style) -> Hashable:
        style = {"width": 0.85, "margin": 0.02, **style}
        return self.graph.node(key, label, shape="circle", fillcolor=fill, **style)

    def state(self, material: str) -> Hashable:
        return self.circle(("material", material), wrapped(material, 10), self.tint(material))

    def flows(self, task: Hashable, recipe: Mode | Cleaning) -> None:
        for flow in recipe.inputs:
            self.graph.arrow(self.state(flow.material), task, self.share(flow, START), weight=3)
        for flow in recipe.outputs:
            self.graph.arrow(task, self.state(flow.material), self.share(flow, END), weight=3)

    def share(self, flow: Flow, usual_at: int | None) -> str:
        """The label of a flow, which is empty for the whole batch at the usual time."""
        parts = [f"{figure(100 * flow.fraction)} %"] if flow.fraction else []
        parts += [figure(flow.amount)] if flow.amount else []
        text = " + ".join(parts)
        if flow.at is not None and flow.at != usual_at:
            text += f" at {self.lasting([flow.at])}"
        if flow.delay:
            text += f", {self.lasting([flow.delay])} later"
        return "" if text == "100 %" else text

    def lasting(self, periods: Iterable[int]) -> str:
        lengths = sorted(set(periods))
        ends = dict.fromkeys(
            figure(length * self.plant.step) for length in (lengths[0], lengths[-1])
        )
        return f"{'–'.join(ends)} {self.mark}"

    def working(self, modes: Iterable[Mode]) -> str:
        """A task's working time, from the quickest small batch to the slowest full one."""
        return self.lasting(time for mode in modes for time in (mode.duration, mode.longest))

    def cleaning_label(self, cleaning: Cleaning) -> str:
        return f"{wrapped(cleaning.name or 'cleaning')}\n{self.lasting([cleaning.duration])}"


def named_cleanings(ways: Iterable[Cleaning]) -> list[Cleaning]:
    return list({way.name: way for way in ways if way.name}.values())
