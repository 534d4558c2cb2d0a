"""Sizes and times of a recipe that contradict one another."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from batchwright.problem.draft import entries, exceeds, flows, recipes, size_time
from batchwright.problem.errors import Finding
from batchwright.problem.model import JSON
from batchwright.problem.wording import number


def recipe_errors(draft: JSON) -> Iterator[Finding]:
    for recipe_path, recipe in recipes(draft):
        for path, mode in entries(recipe, "runs_on", recipe_path):
            yield from _mode_errors(mode, path)
        yield from _times_beyond(recipe, recipe_path)
        for path, flow in entries(recipe, "inputs", recipe_path):
            if flow.get("delay"):
                message = "only an output has a delay. To draw this later, give it an at."
                yield Finding(f"{path}/delay", "delay_on_input", message)


def _mode_errors(mode: JSON, path: str) -> Iterator[Finding]:
    if mode.get("duration") == 0 and mode.get("duration_per_size") == 0:
        message = "this must be above 0, not 0, unless there is a duration_per_size."
        yield Finding(f"{path}/duration", "invalid_value", message)
    least, most, multiple = (mode.get(key) for key in ("min_batch", "max_batch", "batch_multiple"))
    if exceeds(least, most):
        message = (
            f"min_batch {number(mode['min_batch'])} is above max_batch "
            f"{number(mode['max_batch'])}. Lower the one or raise the other."
        )
        yield Finding(f"{path}/min_batch", "min_above_max", message)
    elif multiple and most:
        largest = Fraction(str(most)) - Fraction(str(most)) % Fraction(str(multiple))
        if not largest or largest < Fraction(str(least or 0)):
            message = (
                f"no batch between {number(least or 0)} and {number(most)} is a multiple of "
                f"{number(multiple)}. Change it, or widen min_batch and max_batch."
            )
            yield Finding(f"{path}/batch_multiple", "no_multiple", message)


def _times_beyond(recipe: JSON, recipe_path: str) -> Iterator[Finding]:
    def least_time(mode: JSON) -> Fraction:
        return Fraction(mode["duration"]) + size_time(mode, "min_batch")

    modes = [mode for mode in recipe.get("runs_on", [recipe]) if "duration" in mode]
    if not modes:
        return
    shortest = min(modes, key=least_time)
    least = least_time(shortest)
    for path, part in (*flows(recipe, recipe_path), *entries(recipe, "uses", recipe_path)):
        if (part.get("at") or 0) > least:
            where = f" on {shortest['unit']}" if "unit" in shortest else ""
            if shortest.get("duration_per_size"):
                where += ", which its smallest batch takes"
            message = (
                f"at {number(part['at'])} is beyond the duration of "
                f"{number(least)}{where}. Move it, or lengthen the duration."
            )
            yield Finding(f"{path}/at", "at_beyond_duration", message)
