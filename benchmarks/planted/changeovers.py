"""Rolls the changeover rules of a plant's stages."""

from itertools import product
from random import Random

from benchmarks.planted.calendars import CREW, shift_length
from benchmarks.planted.model import Cleaning, Flow, Plant, Quality, Rule, Unit, Use
from benchmarks.planted.shape import DIRECT, rounded

FAMILIES = ("light", "medium", "dark")


def add_changeovers(plant: Plant, random: Random) -> None:
    shape = plant.shape
    ruled = [stage for stage in range(shape.stages) if random.random() < 0.65]
    ruled = ruled or [random.randrange(shape.stages)]
    for stage in ruled:
        units = plant.stages[stage]
        rules = _roll_rules(plant, stage, random)
        for unit in units:
            unit.rules = rules
            if shape.has("last task"):
                unit.last_task = random.choice(
                    [t for t in plant.tasks if any(m.unit is unit for m in t.modes)] or [None]
                )
    if shape.has("forbidden changes"):
        for unit in plant.stages[random.choice(ruled)]:
            unit.avoids = FAMILIES[-1], FAMILIES[0]


def _roll_rules(plant: Plant, stage: int, random: Random) -> dict[tuple[str, str], Rule]:
    """One rule for every change, or a matrix in which going lighter takes the long cleaning."""
    shape, units = plant.shape, plant.stages[stage]
    short, long = _roll_cleanings(plant, units[0], random)
    quality = _roll_quality(units, random) if shape.has("quality runs") else None
    if random.random() < 0.35:
        return {("*", "*"): Rule(short, quality)}
    # The dispatcher can always take a quality run only where no shift or neighbour cuts it short.
    free_standing = not shape.has("shifts") and not any(
        link in DIRECT and units in plant.stages[before : before + 2]
        for before, link in enumerate(shape.links)
    )
    alike: Rule | None = random.choice((Rule(short, quality), Rule(short, quality), None))
    if quality and not quality.volume and free_standing and random.random() < 0.4:
        alike = Rule((), quality)
    rules = {}
    for (i, before), (j, after) in product(enumerate(FAMILIES), repeat=2):
        if rule := alike if i == j else Rule(short, quality) if i < j else Rule(long, None):
            rules[before, after] = rule
    return rules


def _roll_cleanings(
    plant: Plant, unit: Unit, random: Random
) -> tuple[tuple[Cleaning, ...], tuple[Cleaning, ...]]:
    """The cleanings that an easy change may take, and those that a hard one may."""
    duration, cost = random.choice((0, 1, 1, 1, 2, 3)), random.choice((40, 80, 150, 300))
    longer = min(2 * duration + 1, shift_length(plant.shape))
    if not plant.shape.has("named cleanings"):
        return (Cleaning(None, duration, cost),), (Cleaning(None, longer, 3 * cost),)
    agent = (Flow("Caustic", amount=rounded(0.1 * unit.size)),)
    crew = (Use(CREW, 1),) if CREW in plant.resources else ()
    kind = unit.name.rstrip("0123456789")
    rinse = Cleaning(f"{kind} rinse", max(duration, 1), cost, agent, crew)
    soak = Cleaning(f"{kind} soak", longer, cost / 2)
    boil_out = Cleaning(f"{kind} boil-out", longer, 3 * cost, agent, crew)
    return random.choice(((rinse,), (rinse, soak))), (boil_out,)


def _roll_quality(units: list[Unit], random: Random) -> Quality:
    batches = random.choice((2, 2, 3, 4))
    volume = rounded(0.7 * batches * min(unit.size for unit in units), 2)
    return Quality(batches, random.choice((0, volume)), hold=random.random() < 0.5)
