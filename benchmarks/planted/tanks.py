"""Reads the shared tanks that a planted schedule needs off it."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate

from benchmarks.planted.materials import at_least
from benchmarks.planted.model import JSON, Campaign, Plant, Schedule
from benchmarks.planted.shape import TANKED


@dataclass
class Tank:
    campaigns: list[Campaign] = field(default_factory=list)
    free_from: int = 0


def read_tanks(plant: Plant, schedule: Schedule) -> tuple[list[JSON], list[JSON]]:
    """The tanks, and the planted transfers. A tank holds one campaign at a time."""
    tanks, transfers = [], []
    for stage, link in enumerate(plant.shape.links):
        if link not in TANKED:
            continue
        piped = link == "piped tanks"
        materials = plant.intermediates[stage]
        campaigns = [c for c in schedule.campaigns if c.material in materials]
        capacity = at_least(max(map(_peak, campaigns), default=plant.stages[stage][0].size))
        for source, tank in _assign(campaigns, piped):
            name = f"Tank{len(tanks) + 1}"
            tanks.append({"name": name, "capacity": capacity, "materials": list(materials)})
            if piped:
                feeds = [unit.name for unit in plant.stages[stage + 1]]
                tanks[-1] |= {"fed_by": [source], "feeds": feeds}
            for material, moves in tank.campaigns:
                held = sum(move.amount for move in moves if move.at < schedule.now)
                if held > 1e-6 * capacity:
                    tanks[-1]["holds"] = {"material": material, "amount": held}
                transfers += [
                    {"tank": name, "material": material, "at": at, "amount": amount}
                    | {"unit": unit if piped else None}
                    for at, amount, unit in moves
                    if at >= schedule.now
                ]
    return tanks, transfers


def _assign(campaigns: list[Campaign], piped: bool) -> list[tuple[str, Tank]]:
    """The fewest tanks, by interval colouring. With pipes, each is filled from one unit."""
    farms: dict[str, list[Tank]] = defaultdict(list)
    for campaign in sorted(campaigns, key=lambda campaign: campaign.moves[0].at):
        first = campaign.moves[0]
        farm = farms[first.unit if piped else ""]
        tank = next((tank for tank in farm if tank.free_from <= first.at), None)
        if tank is None:
            farm.append(tank := Tank())
        tank.campaigns.append(campaign)
        tank.free_from = max(move.at for move in campaign.moves)
    return [(source, tank) for source, farm in farms.items() for tank in farm]


def _peak(campaign: Campaign) -> float:
    """Before the draws at each point, so that a tank takes a whole batch."""
    moves = sorted(campaign.moves, key=lambda move: (move.at, -move.amount))
    return max(accumulate(move.amount for move in moves))
