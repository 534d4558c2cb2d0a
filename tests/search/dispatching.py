"""Runs the general constructor in the test's own process, for so many decoded lots."""

from batchwright.checker import replay
from batchwright.search.dispatch.cooling import Annealing
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.core.moves import Mover
from batchwright.search.dispatch.core.random_stream import RandomStream
from batchwright.search.dispatch.encoding import Encoding
from batchwright.search.dispatch.policies import Policy
from tests.plants import plant_of
from tests.support import ROOT


def instance(name):
    (path,) = (ROOT / "tests" / "instances").glob(f"*/{name}.json")
    return plant_of(path)


def annealed(plant, work, seed=0):
    annealing = Annealing(plant, seed)
    for _ in annealing.start():
        pass
    began = annealing.work
    for _ in annealing.cool(lambda: (annealing.work - began) / work):
        pass
    schedule = annealing.best_schedule()
    return schedule, replay(plant, schedule)


def wander(plant, seed, steps):
    """A random walk that takes every move, so that it meets the oddest choices."""
    encoding, random = Encoding(plant), RandomStream(seed)
    decoder = encoding.decoder
    mover = Mover(random, encoding.network.nodes, decoder.old_batches, plant.periods)
    solution = PriorityList(encoding.lot_maker.lots(Policy()), [True] * len(decoder.old_batches))
    for step in range(steps):
        decoder.decode(solution, step % 3 == 0)
        yield encoding, solution
        if not solution.lots:
            return
        kind, at = random.below(len(mover.moves)), random.below(len(solution.lots))
        solution = mover.neighbour(solution, kind, at) or solution


def first_decoding(document):
    plant = plant_of(document)
    encoding, _ = next(wander(plant, 0, 1))
    assert replay(plant, encoding.schedule()).valid
    return encoding.schedule()


def two_stages(middle, first, second, orders, product=None):
    def task(name, source, target, mode):
        return {
            "name": name,
            "inputs": [{"material": source, "fraction": 1}],
            "outputs": [{"material": target, "fraction": 1}],
            "runs_on": [{"unit": name, "duration": 1, **mode}],
        }

    return {
        "time": {"horizon": 30, "step": 1},
        "objective": "cost",
        "materials": [
            {"name": "Feed", "initial": 1000},
            {"name": "Mid", **middle},
            {"name": "Product", **(product or {})},
        ],
        "units": [{"name": "Make"}, {"name": "Pack"}],
        "tasks": [task("Make", "Feed", "Mid", first), task("Pack", "Mid", "Product", second)],
        "orders": [
            {"name": f"O{n}", "material": "Product", "amount": amount, "due": 9, "short_cost": 9}
            for n, amount in enumerate(orders)
        ],
    }
