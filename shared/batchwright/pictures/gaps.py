"""The gap of each run of a comparison over time, with a panel for each solver."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

from batchwright.pictures.canvas import FAINT, INK, RULE, Canvas
from batchwright.pictures.labels import shortened
from batchwright.problem.model import JSON
from batchwright.result.wording import figure, percent

LEFT, WIDTH, HEIGHT, KEY = 84, 560, 250, 270
COLOURS = {"stn": "#0072b2", "rtn": "#009e73", "uopss": "#d55e00"}
HIGHEST = 10.0  # a wider gap says only that next to nothing is scheduled
OUTCOMES = {
    "infeasible": "infeasible",
    "unknown": "no schedule",
    "refused": "refused: too big",
    "over_memory": "over the memory cap",
    "failed": "failed",
}


@dataclass(frozen=True)
class Panel:
    """One chart of gaps over time: where it stands in the picture, and the range of its axes."""

    top: float
    seconds: float
    lowest: float  # a power of ten

    def x(self, seconds: float) -> float:
        return LEFT + WIDTH * seconds / self.seconds

    def y(self, gap: float) -> float:
        decades = math.log10(HIGHEST / min(max(gap, self.lowest), HIGHEST))
        return self.top + HEIGHT * decades / math.log10(HIGHEST / self.lowest)


def draw_gaps(comparison: JSON) -> str:
    canvas, runs = Canvas(), comparison["runs"]
    title = f"{comparison['name'] or 'Comparison'}: gap over time"
    canvas.text(16, 26, shortened(title, LEFT + WIDTH + KEY - 32, 15), 15, font_weight="bold")
    groups = defaultdict(list)
    for run in runs:
        groups[run["solver"], run["quality"]].append(run)
    seconds = max([0.1, *(run["seconds"] or 0 for run in runs)]) * 1.03
    closest = min((run["gap"] for run in runs if run["gap"] is not None), default=1.0)
    closest = min(max(closest, comparison["gap"], 1e-4), 0.1)
    lowest = 10.0 ** math.floor(math.log10(closest / 1.01))
    top = 70
    for (solver, quality), alike in groups.items():
        kind = f", {'with' if quality else 'without'} quality runs" if comparison["quality"] else ""
        canvas.text(LEFT, top - 12, solver + kind, 12, font_weight="bold")
        panel = Panel(top, seconds, lowest)
        draw_axes(canvas, panel, comparison["gap"])
        for index, run in enumerate(alike):
            draw_run(canvas, panel, run, top + 8 + 20 * index)
        top += HEIGHT + 76
    return canvas.svg(LEFT + WIDTH + KEY, top - 30, title)


def draw_axes(canvas: Canvas, panel: Panel, wanted: float) -> None:
    bottom, right = panel.top + HEIGHT, LEFT + WIDTH
    for power in range(round(math.log10(panel.lowest)), round(math.log10(HIGHEST)) + 1):
        y = panel.y(10.0**power)
        beyond = "≥ " if y < panel.top + 1 else "≤ " if y > bottom - 1 else ""
        canvas.line(LEFT, y, right, y, RULE)
        label = f"{beyond}{figure(100 * 10.0**power)} %"
        canvas.text(LEFT - 8, y + 3, label, 10, text_anchor="end", fill=FAINT)
    decade = 10.0 ** math.floor(math.log10(panel.seconds / 10))
    step = next(m * decade for m in (1, 2, 5, 10) if m * decade >= panel.seconds / 10)
    for index in range(int(panel.seconds / step) + 1):
        x = panel.x(index * step)
        canvas.line(x, panel.top, x, bottom + 3, RULE)
        canvas.text(x, bottom + 17, figure(index * step), 10, text_anchor="middle", fill=FAINT)
    canvas.text(LEFT + WIDTH / 2, bottom + 33, "seconds", 10, text_anchor="middle", fill=FAINT)
    if panel.lowest < wanted < HIGHEST:
        canvas.line(LEFT, panel.y(wanted), right, panel.y(wanted), FAINT, "1 3")
        canvas.text(LEFT + 4, panel.y(wanted) - 4, "gap asked for", 9, fill=FAINT)


def draw_run(canvas: Canvas, panel: Panel, run: JSON, key_y: float) -> None:
    """Draw one run's gap over time, from when it has both a schedule and a bound."""
    colour, dash = COLOURS.get(run["framework"], INK), "6 4" if run["lazy"] else None
    style: JSON = {"fill": "none", "stroke": colour, "stroke_width": 2, "stroke_dasharray": dash}
    ending = OUTCOMES.get(run["outcome"]) or ("no bound" if run["gap"] is None else "")
    ending = ending or ("optimal" if run["outcome"] == "optimal" else percent(run["gap"]))
    key_x = LEFT + WIDTH + 20
    canvas.add("path", d=f"M{key_x} {key_y}h26", **style)
    canvas.text(key_x + 34, key_y + 4, run["model"])
    canvas.text(key_x + 114, key_y + 4, ending, fill=FAINT)
    points = [
        (panel.x(point["seconds"]), panel.y(point["gap"]))
        for point in run["progress"]
        if point["gap"] is not None
    ]
    if points:
        end, tip = panel.x(run["seconds"]), f"{run['model']}: {ending}"
        steps = "".join(f"H{x:.1f}V{y:.1f}" for x, y in points[1:])
        path = f"M{points[0][0]:.1f} {points[0][1]:.1f}{steps}H{end:.1f}"
        canvas.add("path", tip, d=path, class_="gap", **style)
        fill = "#fff" if run["lazy"] else colour
        canvas.add("circle", tip, cx=end, cy=points[-1][1], r=3.5, fill=fill, stroke=colour)
