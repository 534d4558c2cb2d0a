"""Which product a task works toward, so that the stages of one product share a colour."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from batchwright.problem.model import Problem, Task


def outputs_of(task: Task) -> list[str]:
    """The main one first."""
    flows = sorted(task.outputs, key=lambda flow: (-flow.fraction, -flow.amount))
    return [flow.material for flow in flows]


def product_of_tasks(problem: Problem, products: Collection[str]) -> dict[str, str]:
    """The product a task makes; else the only one it leads to; else its own main output."""
    leads_to = products_ahead(problem, products)

    def product(task: Task) -> str:
        made = outputs_of(task)
        ahead = {name for material in made for name in leads_to[material]}
        direct = [material for material in made if material in products]
        return (direct or (list(ahead) if len(ahead) == 1 else made) or [task.name])[0]

    return {task.name: product(task) for task in problem.tasks}


def products_ahead(problem: Problem, products: Collection[str]) -> dict[str, set[str]]:
    """For each material, products that are made from it. Two are enough to tell it is shared."""
    made_from: dict[str, set[str]] = defaultdict(set)
    for task in problem.tasks:
        for output in task.outputs:
            made_from[output.material].update(flow.material for flow in task.inputs)
    ahead: dict[str, set[str]] = defaultdict(set)
    for product in products:
        waiting = [product]
        while waiting:
            material = waiting.pop()
            if product not in ahead[material] and len(ahead[material]) < 2:
                ahead[material].add(product)
                waiting.extend(made_from[material])
    return ahead
