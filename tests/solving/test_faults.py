"""A solver's process can die, swell or be left behind."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest

from batchwright import solving
from batchwright.problem.reading import read_problem, with_options
from tests.support import INSTANCES, instance

WORKS = "scale/works-12-week"


def works(**options):
    return with_options(read_problem(instance(WORKS)), threads=1, time_limit=600, **options)


def searches(caller=None):
    """The children of the caller's fork server."""
    found = []
    for child in psutil.Process(caller).children():
        with contextlib.suppress(psutil.Error):
            found += (
                child.children() if "batchwright.processes.fork_server" in child.cmdline() else []
            )
    return found


def kill_all(processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


def all_end(processes):
    def runs(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        return False

    until = time.monotonic() + 60
    while any(map(runs, processes)) and time.monotonic() < until:
        time.sleep(0.05)
    return not any(map(runs, processes))


@pytest.mark.parametrize("server_too", [False, True])
def test_a_killed_search_is_started_again_from_the_best(server_too):
    stop, at_kill, lines = threading.Event(), None, []
    for result in solving.stream(works(), stop=stop, log=lines.append):
        if at_kill is None and result.objective is not None:
            at_kill, victims = result.objective, searches()
            kill_all([victims[0].parent()] * server_too + victims)
        elif any("starting it again" in line for line in lines) and result.objective > at_kill:
            stop.set()
    assert (result.stopped_by, result.status) == ("user", "feasible")


def test_a_search_that_keeps_dying_ends_the_solve_with_its_best():
    done = threading.Event()

    def keep_killing():
        while not done.wait(0.05):
            kill_all(searches())

    killer = threading.Thread(target=keep_killing)
    try:
        with pytest.raises(solving.SolveError, match="killed or crashed") as broke:
            for result in solving.stream(works()):
                if result.objective is not None and not killer.ident:
                    killer.start()
    finally:
        done.set()
        killer.join()
    assert broke.value.best.status == "feasible"


def test_passing_the_memory_limit_says_so():
    with pytest.raises(solving.SolveError, match="memory limit of 20 MB"):
        list(solving.stream(works(memory_limit=20)))


def test_a_caller_that_stops_listening_leaves_no_search():
    stream = solving.stream(works())
    next(stream)
    running = searches()
    stream.close()
    assert running
    assert all_end(running)


@contextlib.contextmanager
def caller():
    script = (
        "import signal, sys, batchwright\n"
        # A test run in the background inherits an ignored Ctrl-C.
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "for result in batchwright.stream(sys.argv[1], threads=1, time_limit=600):\n"
        "    if result.objective is not None: print(result.stopped_by, flush=True)"
    )
    command = [sys.executable, "-c", script, str(INSTANCES / f"{WORKS}.json")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "None\n"
            yield process
        finally:
            process.kill()


def test_nothing_outlives_a_killed_caller():
    with caller() as process:
        family = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert len(family) == 3  # the fork server, the prover and the improver
    assert all_end(family)


def test_ctrl_c_keeps_the_best_schedule():
    with caller() as process:
        time.sleep(0.2)  # back from printing, and waiting for news
        os.kill(process.pid, signal.SIGINT)
        assert process.stdout.read().split()[-1] == "user"
        assert process.wait() == 0
