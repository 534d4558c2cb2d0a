"""The searches around the annealing: over priority rules, and over a population of lists."""

from collections import Counter
from itertools import pairwise
from random import Random

import pytest

from batchwright.search.dispatch.assignments import with_assignments
from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.encoding import Encoding
from batchwright.search.dispatch.memetic import Member, Population, crossover
from batchwright.search.dispatch.policies import Policy
from batchwright.search.dispatch.starts import Passes
from tests.plants import plant_of
from tests.search.dispatching import instance, two_stages


def list_by(encoding, policy):
    return PriorityList(encoding.lot_maker.lots(policy), [])


def test_descent_beats_the_plain_rule_and_evolution_beats_descent():
    passes = Passes(Encoding(instance("resins")), [], 0)
    tried = list(passes.descend())
    descended = passes.best
    assert descended.value == min(done.value for done in tried) < tried[0].value
    tried += filter(None, (passes.evolve() for _ in range(150)))
    assert passes.best.value < descended.value
    assert len({done.policy for done in tried}) == len(tried)


def one_unit(orders, horizon=30):
    document = two_stages({}, {"max_batch": 10}, {"max_batch": 10}, orders)
    document["tasks"][1]["runs_on"][0]["unit"] = "Make"
    document["time"]["horizon"] = document["orders"][0]["due"] = horizon
    return document


def tasks_by(document, policy):
    encoding = Encoding(plant_of(document))
    encoding.decoder.decode(list_by(encoding, policy), False)
    return [(batch.task, batch.size) for batch in encoding.schedule().batches]


@pytest.mark.parametrize(("campaign", "changes"), [(False, 7), (True, 1)])
def test_a_campaign_makes_a_stage_for_the_whole_order_first(campaign, changes):
    tasks = [task for task, _ in tasks_by(one_unit([40]), Policy(campaign=campaign))]
    assert len(tasks) == 8
    assert sum(before != after for before, after in pairwise(tasks)) == changes


@pytest.mark.parametrize(("due", "units"), [(30, 1), (4, 2)])
def test_a_thrifty_lot_keeps_to_one_unit_unless_it_would_be_late(due, units):
    document = two_stages({"initial": 40}, {"max_batch": 10}, {"max_batch": 10}, [])
    document["orders"] = [{"name": "O", "material": "Product", "amount": 40, "due": due}]
    document["units"][1] |= {"count": 2, "last_task": "Other"}
    document["tasks"].append(document["tasks"][1] | {"name": "Other", "outputs": []})
    document["changeovers"] = [{"from": "Other", "to": "Pack", "duration": 1}]
    encoding = Encoding(plant_of(document))
    encoding.decoder.decode(list_by(encoding, Policy(thrift=128.0)), False)
    assert not encoding.decoder.penalty
    assert len({batch.copy for batch in encoding.schedule().batches}) == units


def test_a_lot_uses_what_it_made_itself_however_late_that_was():
    document = one_unit([1000], horizon=200)
    document["materials"][0]["initial"] = 9000
    document["tasks"][0]["runs_on"][0] |= {"min_batch": 50, "max_batch": 50}
    document["units"][0]["downtime"] = [{"from": 0, "to": 40}]
    assert tasks_by(document, Policy()).count(("Make", 50)) == 20


@pytest.mark.parametrize("name", ["paint-12", "small-shop"])
def test_a_child_has_each_lot_once_and_takes_it_from_a_parent(name):
    encoding, random = Encoding(instance(name)), Random(0)
    mother, father = list_by(encoding, Policy()), list_by(encoding, Policy(even=True))
    random.shuffle(father.lots)
    children = [crossover(mother, father, random) for _ in range(50)]
    for child in children:
        assert Counter((lot.piece, lot.advance) for lot in child.lots) == Counter(
            (lot.piece, lot.advance) for lot in mother.lots
        )
        assert set(child.lots) <= {*mother.lots, *father.lots}
    assert len({tuple(child.lots) for child in children}) > 10


def population_of(*energies):
    population = Population(Random(0))
    for energy in energies:
        population.add(member(energy), 0.0)
    return population


def member(energy, penalty=0.0):
    return Member((penalty, energy), PriorityList([], []))


def energies_of(population):
    return sorted(each.value[1] for each in population.members)


@pytest.mark.parametrize(
    ("size", "child", "left"),
    [
        (3, member(30), [10, 20, 30]),  # there is room
        (1, member(5), [5]),
        (1, member(30), [10]),
        (1, member(5, penalty=1.0), [10]),
        (3, member(19.5), [10, 19.5]),  # so like a member that it takes its place
        (3, member(20.5), [10, 20]),
    ],
)
def test_a_child_stays_if_there_is_room_or_it_beats_its_rival(size, child, left):
    population = population_of(20, 10)
    population.breed(size)
    population.add(child, 1.0)
    assert energies_of(population) == left


def test_lots_keep_the_units_that_they_were_given():
    document = two_stages({}, {"max_batch": 10}, {"max_batch": 10, "duration": 3}, [10, 10])
    document["units"].append({"name": "Spare"})
    document["tasks"][1]["runs_on"].append({"unit": "Spare", "duration": 3, "max_batch": 10})
    encoding = Encoding(plant_of(document))
    free = list_by(encoding, Policy())
    encoding.decoder.decode(free, False)
    schedule = encoding.schedule()
    assigned = with_assignments(free, encoding)
    assert {lot.choices_for(lot.piece.stock).maker for lot in free.lots} == {-1}
    packing = [lot for lot in assigned.lots if not lot.advance]
    assert {lot.choices_for(lot.piece.stock).maker for lot in packing} == {0, 1}
    encoding.decoder.decode(assigned, False)
    assert encoding.schedule() == schedule
