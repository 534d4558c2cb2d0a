"""Rolls the units and recipes of a plant of a given shape."""

import math
from random import Random

from benchmarks.planted.calendars import add_downtime, add_resources, shift_length
from benchmarks.planted.changeovers import FAMILIES, add_changeovers
from benchmarks.planted.model import Flow, Mode, Plant, Task, Unit
from benchmarks.planted.shape import DIRECT, STORED, Shape, pick, rounded

# The task and the unit of each stage. A plant of fewer stages keeps the first and the last.
STAGES = (("React", "Reactor"), ("Filter", "Filter"), ("Blend", "Blender"), ("Pack", "Line"))
FEEDS = ("FeedA", "FeedB", "FeedC")


def roll_plant(shape: Shape, random: Random) -> Plant:
    plant = Plant(shape)
    names = (*STAGES[: shape.stages - 1], STAGES[-1]) if shape.links else STAGES[:1]
    _add_units(plant, [unit for _, unit in names], random)
    stages: list[list[Task]] = []
    for stage, (verb, _) in enumerate(names):
        stages.append(_add_stage(plant, stage, verb, stages[-1] if stages else [], random))
    plant.intermediates = [[task.outputs[0].material for task in tasks] for tasks in stages[:-1]]
    if shape.network in ("convergent", "mixed"):
        _add_convergence(plant, stages, random)
    _add_side_flows(plant, stages, random)
    plant.values = {
        task.outputs[0].material: rounded(random.uniform(800, 1600) / shape.scale, 2)
        for task in stages[-1]
    }
    add_downtime(plant, random)
    add_resources(plant, stages, random)
    if shape.has("changeovers"):
        add_changeovers(plant, random)
    return plant


def _add_units(plant: Plant, names: list[str], random: Random) -> None:
    """From the last stage back, since a unit must hold what it hands straight to the next."""
    shape, stages = plant.shape, plant.stages
    stored = [stage for stage, link in enumerate(shape.links) if link in STORED]
    shared = random.choice(stored) if shape.has("multipurpose units") else None
    counted = random.randrange(shape.stages) if shape.has("count") else None
    for stage in reversed(range(shape.stages)):
        if stage == shared:
            stages.insert(0, stages[0])
            continue
        sizes = [random.choice((2, 3, 4, 5, 8, 10)) * shape.scale]
        for _ in range(pick(random, {0: 3, 1: 4, 2: 2, 3: 1 if shape.batches > 150 else 0})):
            sizes.append(sizes[0] * random.choice((0.6, 1, 1, 1.5)))
        if stages and shape.links[stage] in DIRECT:
            sizes = [1.25 * max(unit.size for unit in stages[0])] * len(sizes)
        units = [Unit(f"{names[stage]}{n}", rounded(size)) for n, size in enumerate(sizes, 1)]
        if counted in (stage, stage - 1 if shared == stage - 1 else None):
            units = units[:2]
            units[0].count = random.randint(2, 3)
        stages.insert(0, units)
        plant.units[:0] = units


def _add_stage(
    plant: Plant, stage: int, verb: str, suppliers: list[Task], random: Random
) -> list[Task]:
    shape, units = plant.shape, plant.stages[stage]
    last = stage == shape.stages - 1
    link = "unlimited" if last else shape.links[stage]
    recipes = shape.products
    if shape.network in ("divergent", "mixed"):
        recipes = math.ceil(shape.products * (stage + 1) / shape.stages)
    # Stages that hand on directly must all fit into one shift.
    longest = max(1, shift_length(shape) // (1 + sum(link in DIRECT for link in shape.links)))
    lanes = sum(unit.count for unit in units)
    pace = random.uniform(1, 3) * lanes**0.7 * (units[0].size / shape.scale / 4) ** 0.5
    fixed_cost = random.choice((0, 20, 50, 80, 150)) or (10 if shape.objective == "cost" else 0)
    variable_cost = rounded(random.choice((0, 0, 10, 30)) / shape.scale)
    least = random.choice((0.25, 0.4, 0.6)) if shape.has("min batch") else 0.1
    least = 1 if shape.has("fixed batches") else least
    wait = random.choice((2, 4, 8, 24)) if link == "wait in unit" else 0
    tasks = []
    for number in range(recipes):
        name = f"{'P' if last else 'ABC'[stage]}{number + 1:02}"
        feed, share = random.choice(FEEDS), random.choice((0.6, 0.75, 0.9, 1, 1))
        if suppliers:
            supplier = suppliers[number * len(suppliers) // recipes]
            main, family = supplier.outputs[0].material, supplier.family
        else:
            main, family = "Base", FAMILIES[number % len(FAMILIES)]
        inputs = [Flow(main, share), *([Flow(feed, rounded(1 - share))] if share < 1 else [])]
        able = units
        if shape.has("dedicated units"):
            able = [u for u in units if u is units[number % len(units)] or random.random() < 0.4]
        work = pace * random.uniform(0.7, 1.4)
        modes = [
            Mode(
                unit,
                duration=min(longest, max(1, round(work * (unit.size / units[0].size) ** 0.5))),
                min_batch=rounded(least * unit.size),
                max_batch=unit.size,
                fixed_cost=fixed_cost,
                variable_cost=variable_cost,
                max_wait=wait,
            )
            for unit in able
        ]
        output = Flow(name, random.choice((1, 1, 1, 0.98, 0.95, 0.9)))
        tasks.append(
            _add_task(plant, Task(f"{verb}-{name}", family, inputs, [output], modes), link)
        )
    return tasks


def _add_task(plant: Plant, task: Task, link: str) -> Task:
    material = task.outputs[0].material
    plant.tasks.append(task)
    plant.makers[material] = task
    if link != "unlimited":
        plant.storage[material] = link
    return task


def _add_side_unit(plant: Plant, name: str, size: float, random: Random) -> Mode:
    unit = Unit(name, rounded(size))
    plant.units.append(unit)
    duration = min(random.randint(1, 4), shift_length(plant.shape))
    return Mode(unit, duration, rounded(0.25 * unit.size), unit.size, fixed_cost=30)


def _add_convergence(plant: Plant, stages: list[list[Task]], random: Random) -> None:
    """One stage blends two intermediates, or takes a premix from a unit on the side."""
    stage = random.randrange(1, len(stages))
    if (
        plant.shape.links[stage - 1] in DIRECT
        or len(stages[stage - 1]) < 2
        or random.random() < 0.4
    ):
        mode = _add_side_unit(plant, "Premixer", 0.6 * plant.stages[stage][0].size, random)
        partners = [
            _add_task(
                plant,
                Task(
                    f"Mix-{name}", family, [Flow(random.choice(FEEDS), 1)], [Flow(name, 1)], [own]
                ),
                random.choice(STORED),
            )
            for name, family in (("Premix1", FAMILIES[0]), ("Premix2", FAMILIES[1]))
            for own in [Mode(**vars(mode))]
        ]
    else:
        partners = stages[stage - 1]
    for task in stages[stage]:
        main = task.inputs[0]
        others = [p.outputs[0].material for p in partners if p.outputs[0].material != main.material]
        share = random.choice((0.2, 0.25, 0.3))
        if task is stages[stage][0] or random.random() < 0.7:
            task.inputs[0] = main._replace(fraction=rounded(main.fraction - share))
            task.inputs.append(Flow(random.choice(others), share))


def _add_side_flows(plant: Plant, stages: list[list[Task]], random: Random) -> None:
    shape = plant.shape
    if shape.has("by-product"):
        for task in random.choice(stages):
            task.outputs.append(Flow("Residue", random.choice((0.05, 0.1))))
    if shape.has("recycle"):
        distilled = random.random() < 0.6
        for task in stages[0]:
            task.inputs.append(Flow("Solvent", 0.3))
        for task in random.choice(stages[:2]):
            task.outputs.append(Flow("Spent" if distilled else "Solvent", 0.2))
        if distilled:
            mode = _add_side_unit(plant, "Still", plant.stages[0][0].size, random)
            flows = [Flow("Spent", 1)], [Flow("Solvent", 0.9)]
            plant.recovery = Task("Recover", FAMILIES[0], *flows, [mode])
            plant.tasks.append(plant.recovery)
            plant.storage["Spent"] = "finite"
    if shape.has("fed batches"):
        for task in max(stages, key=lambda tasks: _shortest(tasks[0])):
            at, main = _shortest(task) // 2, task.inputs[0]
            if at and plant.storage.get(main.material) not in DIRECT:
                half = main._replace(fraction=main.fraction / 2)
                task.inputs[:1] = [half, half._replace(at=at)]
            task.inputs.append(Flow("Catalyst", amount=rounded(0.02 * shape.scale), at=at or None))
    if shape.has("timed outputs"):
        for task in max(stages, key=lambda tasks: _shortest(tasks[-1])):
            # A distillate comes off early, or the unit drains for a while after the product left.
            if _shortest(task) > 1 and (len(task.outputs) > 1 or not task.modes[0].max_wait):
                task.outputs[-1] = task.outputs[-1]._replace(at=_shortest(task) - 1)


def _shortest(task: Task) -> int:
    return min(mode.duration for mode in task.modes)
