"""The lanes of a Gantt chart: one for each copy of a unit."""

from __future__ import annotations

from collections import defaultdict
from itertools import chain

from batchwright.pictures.axis import Axis, when
from batchwright.pictures.bars import BAR, brief_names, label_bar
from batchwright.pictures.canvas import (
    ALARM,
    CLOSED,
    FAINT,
    INK,
    QUALITY,
    RULE,
    Canvas,
    edge_of,
    ink_on,
)
from batchwright.pictures.labels import shortened, text_width
from batchwright.pictures.layout import Layout, Layouts, stretches
from batchwright.pictures.marks import mark_delay, mark_scrap
from batchwright.pictures.products import task_colours
from batchwright.plant.model import Plant
from batchwright.problem.model import JSON, Problem, Unit
from batchwright.result.wording import figure

LANE = 44
CLEANING, DOWNTIME, OVERRUN = "url(#cleaning)", "url(#downtime)", "url(#overrun)"


class Lanes:
    """The batches, cleanings and quality runs of a result, ready to draw along any axis."""

    def __init__(self, problem: Problem, plant: Plant, result: JSON) -> None:
        self.time = problem.time
        self.frozen_until = self.time.at(plant.frozen_until)
        self.lanes = [(unit, copy + 1) for unit in problem.units for copy in range(unit.count)]
        self.colours = task_colours(problem, plant.products)
        self.layouts = Layouts(plant, self.time, result)
        self.closed = {
            name: stretches(unit.closed, self.time) for name, unit in plant.units.items()
        }
        self.brief = brief_names(problem)
        self.pins = {(pin.unit, pin.copy, round(float(pin.start), 6)) for pin in problem.pinned}
        self.rows: dict[tuple[str, str, int], list[JSON]] = defaultdict(list)
        for table in ("batches", "cleanings", "quality_runs"):
            for row in result.get(table) or ():
                self.rows[table, row["unit"], row["copy"]].append(row)
        self.drawn: set[str] = set()  # what the legend must explain

    @property
    def names(self) -> list[str]:
        return [
            f"{unit.name} #{copy}" if unit.count > 1 else unit.name for unit, copy in self.lanes
        ]

    def draw(self, canvas: Canvas, axis: Axis, top: float) -> float:
        top += axis.height()
        bottom = top + LANE * len(self.lanes)
        for index, (unit, _) in enumerate(self.lanes):
            self.draw_closed(canvas, axis, top + LANE * index, unit)
        axis.draw(canvas, top, bottom)
        for index, (name, (unit, copy)) in enumerate(zip(self.names, self.lanes, strict=True)):
            y = top + LANE * index
            canvas.line(axis.left, y + LANE, axis.right, y + LANE, RULE)
            label = shortened(name, axis.left - 20, 12)
            canvas.text(axis.left - 10, y + 31, label, 12, text_anchor="end", font_weight="bold")
            self.draw_lane(canvas, axis, y + LANE - BAR - 3, unit, copy)
        if axis.first < self.frozen_until <= axis.last:
            x = axis.x(self.frozen_until)
            canvas.line(x, top, x, bottom, INK, "4 3")
            self.drawn.add("frozen")
        return bottom

    def draw_closed(self, canvas: Canvas, axis: Axis, y: float, unit: Unit) -> None:
        for start, end in self.closed[unit.name]:
            if axis.shows(start, end):
                x, tip = axis.x(start), f"{unit.name} is closed, {self.span(start, end)}"
                canvas.box(x, y, axis.x(end) - x, LANE, tip, fill=CLOSED, class_="closed")
                self.drawn.add("closed")

    def draw_lane(self, canvas: Canvas, axis: Axis, y: float, unit: Unit, copy: int) -> None:
        for down in unit.downtime:
            start, end = float(down.from_), float(down.to)
            if axis.shows(start, end):
                x, tip = axis.x(start), f"{unit.name} is down, {self.span(start, end)}"
                canvas.box(x, y, axis.x(end) - x, BAR, tip, fill=DOWNTIME, class_="downtime")
                label_bar(canvas, x, axis.x(end) - x, y, "down", "", ALARM)
                self.drawn.add("downtime")
        for table, draw in (
            ("batches", self.draw_batch),
            ("cleanings", self.draw_cleaning),
            ("quality_runs", self.draw_run),
        ):
            for row in self.rows[table, unit.name, copy]:
                if axis.shows(row["start"], row["end"]):
                    x = axis.x(row["start"])
                    draw(canvas, axis, x, axis.x(row["end"]) - x, y, row)
        for batch in self.rows["batches", unit.name, copy]:
            self.draw_delays(canvas, axis, y + BAR + 1.5, batch)

    def draw_batch(
        self, canvas: Canvas, axis: Axis, x: float, width: float, y: float, batch: JSON
    ) -> None:
        task, size = str(batch["task"]), batch["size"]
        pinned = (batch["unit"], batch["copy"], round(batch["start"], 6)) in self.pins
        tip = f"{task}: {figure(size)}, {self.span(batch['start'], batch['end'])}"
        fill, layout = self.colours.get(task, RULE), self.layouts.of(batch)
        edge = INK if pinned else edge_of(fill) or ("#fff" if width > 4 else None)
        canvas.box(x, y, width, BAR, tip, rx=2, fill=fill, stroke=edge, class_="batch")
        self.draw_parts(canvas, axis, y, batch, layout, tip)
        if (share := batch.get("yield", 1)) < 1:
            mark_scrap(canvas, x, y, width, BAR, share == 0)
            self.drawn.add("scrap")
        # The name goes on the longest stretch of work.
        edges = [axis.x(time) for time in (batch["start"], *chain(*layout.pauses), layout.done)]
        width, x = max((b - a, a) for a, b in zip(edges[::2], edges[1::2], strict=True))
        short = figure(size, 1 if size < 10 else 0)
        name = task if text_width(task, 10) <= width - 2 else self.brief.get(task, task)
        label_bar(canvas, x, width, y, name, figure(size, 1) if width > 40 else short, ink_on(fill))
        self.drawn.update([f"task {task}", "pinned" if pinned else ""])

    def draw_parts(
        self, canvas: Canvas, axis: Axis, y: float, batch: JSON, layout: Layout, tip: str
    ) -> None:
        """Pauses, waiting and an overrun, each laid over the one bar of its batch."""
        parts = [("paused", *pause, CLOSED, 0.8) for pause in layout.pauses]
        parts.append(("waiting", layout.done, batch["end"], "#fff", 0.6))
        if layout.overruns_from is not None:
            parts.append(("overrun", layout.overruns_from, batch["end"], OVERRUN, 1))
        for kind, start, end, fill, opacity in parts:
            if start < end and axis.shows(start, end):
                x, width = axis.x(start), axis.x(end) - axis.x(start)
                canvas.box(x, y + 2, width, BAR - 4, tip, fill=fill, opacity=opacity, class_=kind)
                self.drawn.add(kind)

    def draw_delays(self, canvas: Canvas, axis: Axis, y: float, batch: JSON) -> None:
        for material, at in self.layouts.of(batch).arrivals:
            start = min(batch["end"], at)
            if axis.shows(start, at):
                tip = f"{material} reaches stock at {when(self.time, at)}"
                mark_delay(canvas, axis.x(start), axis.x(at), y, at <= axis.last, tip)
                self.drawn.add("on its way to stock")

    def draw_cleaning(
        self, canvas: Canvas, axis: Axis, x: float, width: float, y: float, row: JSON
    ) -> None:
        name = row.get("cleaning") or "cleaning"
        change = f" from {row['from']} to {row['to']}" if row["from"] and row["to"] else ""
        tip = f"{name}{change}, {self.span(row['start'], row['end'])}"
        if row["start"] == row["end"]:
            x, width = x - 1.5, 3
        canvas.box(x, y + 3, width, BAR - 6, tip, fill=CLEANING, stroke=FAINT, class_="cleaning")
        label_bar(canvas, x, width, y, name, "", INK)
        self.drawn.add("cleaning")

    def draw_run(
        self, canvas: Canvas, axis: Axis, x: float, width: float, y: float, run: JSON
    ) -> None:
        tip = (
            f"Quality run from {run['from']} to {run['to']}: {run['batches']} batches, "
            f"{figure(run['volume'])} in all, {self.span(run['start'], run['end'])}"
        )
        canvas.box(x + 0.5, y - 11, max(width - 1, 1), 10, tip, fill=QUALITY, class_="quality-run")
        for label in (f"quality run ×{run['batches']}", f"Q×{run['batches']}", "Q"):
            if text_width(label, 9) < width - 2:
                canvas.text(x + width / 2, y - 3, label, 9, text_anchor="middle", fill="#fff")
                break
        self.drawn.add("quality run")

    def span(self, start: float, end: float) -> str:
        return f"{when(self.time, start)} to {when(self.time, end)}"
