"""A schedule as a Gantt chart: a lane for each unit, and the stock below."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from batchwright.pictures.axis import Axis
from batchwright.pictures.canvas import (
    ALARM,
    CAUTION,
    CLOSED,
    FAINT,
    INK,
    PALETTE,
    QUALITY,
    Canvas,
    edge_of,
    element,
)
from batchwright.pictures.labels import shortened, text_width
from batchwright.pictures.lanes import CLEANING, DOWNTIME, OVERRUN, Lanes
from batchwright.pictures.marks import mark_delay, mark_disposal, mark_scrap, mark_shipment
from batchwright.pictures.stock import SAFETY_DASH, StockPanel
from batchwright.plant.build import shown_plant
from batchwright.problem.model import JSON, Problem
from batchwright.result.outcome import outcome

NARROWEST, WIDEST = 880, 1700  # of the time axis
SHORT_BAR = 18  # room for the size of a short batch
MOST_BANDS, MOST_LANES = 12, 100  # in all bands together
MARGIN, RIGHT = 16, 90
MEASURES = {
    "lateness": "Lateness is in {}s, weighted by priority",
    "changeover_time": "Changeover time is in {}s",
}


def gantt_svg(problem: Problem, result: JSON) -> str:
    plant = shown_plant(problem)
    canvas, lanes, stock = Canvas(), Lanes(problem, plant, result), StockPanel(plant, result)
    names = [*lanes.names, *stock.names, problem.time.zone or "minutes"]
    left = min(max(text_width(name, 12) for name in names), 200) + 34
    bands = band_axes(problem, result, left, len(lanes.lanes))
    whole = Axis(problem.time, 0, bands[-1].last, left, bands[0].width)
    width = whole.right + RIGHT
    title = problem.name or "Schedule"
    canvas.text(MARGIN, 28, shortened(title, width - 100, 17), 17, font_weight="bold")
    canvas.text(MARGIN, 46, subtitle(problem, result), 12, fill=FAINT)
    y = 44.0
    for axis in bands:
        y = lanes.draw(canvas, axis, y + 14)
    y = draw_legend(canvas, whole, y + 12, lanes, lanes.drawn)
    y = stock.draw(canvas, whole, y + 14)
    y = draw_legend(canvas, whole, y + 12, lanes, stock.drawn) if stock.drawn else y
    return canvas.svg(width, y + MARGIN, title, hatching())


def subtitle(problem: Problem, result: JSON) -> str:
    measure = MEASURES.get(problem.objective) if result.get("objective") is not None else None
    return outcome(problem, result) + (f". {measure.format(problem.time.unit)}" if measure else "")


def band_axes(problem: Problem, result: JSON, left: float, lanes: int) -> list[Axis]:
    """The axis of each band of the chart.

    A long horizon wraps like lines of text, so that its batches stay wide enough to read.
    """
    time = problem.time
    horizon = time.at(time.periods)
    lengths = sorted(batch["end"] - batch["start"] for batch in result.get("batches") or ())
    wanted = SHORT_BAR * horizon / lengths[len(lengths) // 20] if lengths else 0
    count = max(1, min(math.ceil(wanted / WIDEST), MOST_BANDS, MOST_LANES // max(lanes, 1)))
    width = min(max(1.5 * wanted, NARROWEST), WIDEST)
    each = math.ceil(time.periods / count)
    spans = [(first, min(first + each, time.periods)) for first in range(0, time.periods, each)]
    return [Axis(time, time.at(a), time.at(b), left, width * (b - a) / each) for a, b in spans]


def draw_legend(canvas: Canvas, axis: Axis, y: float, lanes: Lanes, drawn: set[str]) -> float:
    x = axis.left
    for label, draw in legend_entries(canvas, lanes, drawn):
        label = shortened(label, 240, 11)
        room = 34 + text_width(label, 11)
        if x + room > axis.right + RIGHT:
            x, y = axis.left, y + 18
        draw(x, y)
        canvas.text(x + 20, y + 10, label)
        x += room
    return y + 18


def legend_entries(
    canvas: Canvas, lanes: Lanes, drawn: set[str]
) -> Iterator[tuple[str, Callable[[float, float], None]]]:
    def swatch(fill: str, **style: str | None) -> Callable[[float, float], None]:
        return lambda x, y: canvas.box(x, y, 15, 12, "", fill=fill, **style)

    for task, fill in lanes.colours.items():
        if f"task {task}" in drawn:
            yield task, swatch(fill, stroke=edge_of(fill))
    marks: dict[str, Callable[[float, float], None]] = {
        "cleaning": swatch(CLEANING, stroke=FAINT),
        "quality run": swatch(QUALITY),
        "waiting": swatch(PALETTE[0], opacity="0.4"),
        "closed": swatch(CLOSED),
        "paused": swatch(CLOSED, stroke=PALETTE[0], stroke_width="2"),
        "on its way to stock": lambda x, y: mark_delay(canvas, x, x + 15, y + 6, True),
        "overrun": swatch(OVERRUN, stroke=CAUTION),
        "scrap": lambda x, y: mark_scrap(canvas, x, y, 15, 12, True),
        "pinned": swatch("#fff", stroke=INK),
        "downtime": swatch(DOWNTIME),
        "frozen": lambda x, y: canvas.line(x + 8, y - 1, x + 8, y + 13, INK, "4 3"),
        "capacity": lambda x, y: canvas.line(x, y + 6, x + 15, y + 6, ALARM, "2 3"),
        "safety stock": lambda x, y: canvas.line(x, y + 6, x + 15, y + 6, CAUTION, SAFETY_DASH),
        "thrown away": lambda x, y: mark_disposal(canvas, x + 8, y + 2),
        "shipment": lambda x, y: mark_shipment(canvas, x + 8, y + 2, False),
        "late shipment": lambda x, y: mark_shipment(canvas, x + 8, y + 2, True),
    }
    yield from ((label, draw) for label, draw in marks.items() if label in drawn)


def hatching() -> str:
    return "".join(
        element(
            "pattern",
            element("rect", width=6, height=6, fill=ground)
            + element("rect", width=2, height=6, fill=stripe),
            id=name,
            width=6,
            height=6,
            patternUnits="userSpaceOnUse",
            patternTransform=f"rotate({angle})",
        )
        for name, ground, stripe, angle in (
            ("cleaning", "#f5f7fa", "#cbd2d9", 45),
            ("downtime", "#fdf0f0", "#f5caca", -45),
            ("overrun", "none", "#c99a4b", 45),
        )
    )
