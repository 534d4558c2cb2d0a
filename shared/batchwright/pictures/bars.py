"""What is written on a bar of a Gantt chart."""

from __future__ import annotations

import re
from collections import Counter

from batchwright.pictures.canvas import INK, Canvas
from batchwright.pictures.labels import shortened, text_width
from batchwright.problem.model import Problem

BAR = 28  # high


def brief_names(problem: Problem) -> dict[str, str]:
    """A task's last word, such as G07 of React-G07, where no other on its units ends the same."""
    words = {task.name: re.split(r"[\s_-]", task.name)[-1] for task in problem.tasks}
    uses = Counter((mode.unit, words[task.name]) for task in problem.tasks for mode in task.runs_on)
    return {
        task.name: words[task.name]
        for task in problem.tasks
        if all(uses[mode.unit, words[task.name]] == 1 for mode in task.runs_on)
    }


def label_bar(
    canvas: Canvas, x: float, width: float, y: float, name: str, size: str, ink: str
) -> None:
    """The name over the size, or as much of the two as fits."""
    name = name if text_width(name, 10) <= width else shortened(name, width - 4, 10)
    lines = [name] if "…" not in name or len(name) > 10 else []
    lines += [size] if text_width(size, 10) <= width else []
    lines = [line for line in lines if line]
    for index, line in enumerate(lines):
        baseline = y + BAR / 2 + 3.5 + 12 * index - 6 * (len(lines) - 1)
        fill = None if ink == INK else ink
        canvas.text(x + width / 2, baseline, line, 10, text_anchor="middle", fill=fill)
