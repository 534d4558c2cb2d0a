"""Which processes a solve drops, and which it starts again."""

import time

import pytest

from batchwright.problem.reading import read_problem
from batchwright.processes.messages import Ended
from batchwright.processes.search_process import SearchProcess
from batchwright.search.context import SearchConfig
from batchwright.solving.pool import ProcessPool
from batchwright.solving.state import SolveState
from tests.formulations.solving import plant_of
from tests.plants import order, reactor


def test_the_prover_is_dropped_first_even_if_it_is_the_smaller(monkeypatch):
    megabytes = {"prover": 300, "improver": 800}
    monkeypatch.setattr(SearchProcess, "memory", lambda process: megabytes[process.role])
    plant, now = plant_of(reactor()), time.monotonic()
    config = SearchConfig(plant, "highs", "flow", False, now + 600)
    pool = ProcessPool(config, SolveState(plant, now, None), read_problem(reactor()).options)
    try:
        for _ in range(2):
            pool.enforce_memory_limit(1000)
        assert [process.role for process in pool.processes] == ["improver"]
    finally:
        pool.terminate_all()


@pytest.mark.parametrize(("how", "again"), [("done", True), ("out_of_reach", False)])
def test_a_prover_of_fine_amounts_starts_again_only_if_it_tried_the_whole_model(how, again):
    document = reactor(orders=[order("O", "A", 72.222221, 3)])
    plant, now = plant_of(document), time.monotonic()
    config = SearchConfig(plant, "highs", "flow", False, now + 600)
    pool = ProcessPool(config, SolveState(plant, now, None), read_problem(document).options)
    try:
        pool.handle_exit(pool.prover, Ended(how), had_cause=False)
        assert bool(pool.prover) == again
    finally:
        pool.terminate_all()
