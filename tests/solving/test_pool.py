"""Which process goes when a solve passes its memory limit."""

import time

from batchwright.problem.reading import read_problem
from batchwright.processes.search_process import SearchProcess
from batchwright.search.context import SearchConfig
from batchwright.solving.pool import ProcessPool
from batchwright.solving.state import SolveState
from tests.formulations.solving import plant_of
from tests.plants import reactor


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
