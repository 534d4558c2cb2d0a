"""Which product a task works toward, so that the stages of one product share a colour."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping

from batchwright.pictures.canvas import colour
from batchwright.problem.model import Problem, Task


def outputs_of(task: Task) -> list[str]:
    """The materials that a task puts out, the main one first."""
    flows = sorted(task.outputs, key=lambda flow: (-flow.fraction, -flow.amount))
    return [flow.material for flow in flows]


def product_of_tasks(problem: Problem, products: Collection[str]) -> dict[str, str]:
    """The product a task makes; else the only one it leads to; else its own main output.

    A material with a colour of its own stands for itself, as a product does.
    """
    ends = {*products, *(material.name for material in problem.materials if material.colour)}
    leads_to = marks_ahead(problem, {name: name for name in ends})

    def product(task: Task) -> str:
        made = outputs_of(task)
        ahead = {name for material in made for name in leads_to[material]}
        direct = [material for material in made if material in ends]
        return (direct or (list(ahead) if len(ahead) == 1 else made) or [task.name])[0]

    return {task.name: product(task) for task in problem.tasks}


def material_colours(problem: Problem, products: Collection[str]) -> dict[str, str]:
    """A material's own `colour`, or else the one that all of the products made from it have."""
    given = {material.name: material.colour for material in problem.materials if material.colour}
    ahead = marks_ahead(problem, dict.fromkeys(products, "") | given)
    return {name: min(found) for name, found in ahead.items() if len(found) == 1 and any(found)}


def task_colours(problem: Problem, products: Collection[str]) -> dict[str, str]:
    """Each task has the colour that its product is given, or else one of its own."""
    given = material_colours(problem, products)
    return {
        task: given.get(product) or colour(index)
        for index, (task, product) in enumerate(product_of_tasks(problem, products).items())
    }


def marks_ahead(problem: Problem, marks: Mapping[str, str]) -> dict[str, set[str]]:
    """For each material, the marks of the nearest marked ones that are made from it, or its own.

    Two are enough to tell that it is shared.
    """
    made_from: dict[str, set[str]] = defaultdict(set)
    for task in problem.tasks:
        for output in task.outputs:
            made_from[output.material].update(flow.material for flow in task.inputs)
    ahead: dict[str, set[str]] = defaultdict(set)
    for marked, mark in marks.items():
        waiting = [marked]
        while waiting:
            material = waiting.pop()
            if mark not in ahead[material] and len(ahead[material]) < 2:
                ahead[material].add(mark)
                waiting.extend(name for name in made_from[material] if name not in marks)
    return ahead
