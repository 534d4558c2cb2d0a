"""The process pool of one solve: it starts the searches, and restarts or drops those that fail."""

from __future__ import annotations

import logging
import time
from dataclasses import replace
from typing import NamedTuple

from batchwright.problem.options import Options
from batchwright.processes.messages import Assignment, Ended, Message, Proven, Role
from batchwright.processes.search_process import Inbox, SearchProcess
from batchwright.search.bounds.time_share import prover_share
from batchwright.search.context import SearchConfig
from batchwright.solving.params import RUN, TIME_SLICES
from batchwright.solving.precision import needs_second_proof, other_ways
from batchwright.solving.state import SolveState
from batchwright.solving.time_slicer import TimeSlicer

_logger = logging.getLogger("batchwright")


class Failure(NamedTuple):
    """Why a search was given up."""

    reason: str
    to_memory: bool


class ProcessPool:
    """One prover and an improver for each thread, or a single exact solve."""

    def __init__(self, config: SearchConfig, state: SolveState, options: Options) -> None:
        self.inbox = Inbox()
        self.processes: list[SearchProcess] = []
        self.time_slicer: TimeSlicer | None = None
        self.peak_memory = 0.0  # MB
        self.last_failure: Failure | None = None
        self._state, self._restarts = state, 0
        self._confirms = needs_second_proof(config.plant)
        if self._confirms:
            state.begin_first_proof()
        exact = options.search == "exact"
        self._proof_role: Role = "exact" if exact else "prover"
        first_way = config if exact else replace(config, threads=1)
        self._other_ways = other_ways(first_way)
        self._spawn(self._proof_role, first_way)
        if exact:
            return
        for rank in range(config.threads):
            self._spawn("improver", replace(config, threads=1, rank=rank, seed=config.seed + rank))
        # Sizing the model takes a short build, which the searches need not wait for.
        self._share = prover_share(config.plant, config.threads, config.until - time.monotonic())
        if options.stall_limit:  # who will not wait long for a schedule will not for a proof
            opening = min(self._share.opening, max(options.stall_limit, TIME_SLICES.first_bound))
            self._share = self._share._replace(opening=opening)
        self._share_a_core()

    @property
    def prover(self) -> SearchProcess | None:
        return next((process for process in self.processes if process.role != "improver"), None)

    def broadcast(self, sender: SearchProcess | None, message: Message) -> None:
        for process in self.processes:
            if process is not sender:
                process.send(message)

    def handle_exit(self, process: SearchProcess, ended: Ended, *, had_cause: bool) -> None:
        """Deal with a search that has ended. `had_cause`: a limit or a proof explains it."""
        if ended.how == "failed":  # a fault of ours, which the other searches may well hide
            _logger.error("A search failed: %s", ended.reason)
        # On a plant with hairs, a prover that tried the whole model may have tripped on one.
        owes_proof = process.role == "exact" or (
            process.role == "prover" and self._confirms and bool(self._other_ways)
        )
        if ended.how == "out_of_reach" or (ended.how == "done" and (had_cause or not owes_proof)):
            self.last_failure = None if had_cause else self.last_failure
            self._remove(process)
        elif ended.how == "done":
            self._retry_proof(process, "the solver gave up with neither a proof nor its time spent")
        elif ended.how == "memory":
            self._give_up(process, "the solver ran out of memory", to_memory=True)
        elif self._restarts < RUN.restarts:
            self._restarts += 1
            self._restart(
                process, replace(process.config, seed=process.config.seed + 1000), ended.reason
            )
        else:
            self._give_up(process, ended.reason)

    def check_bounds(self) -> None:
        """Prove again in another way what needs confirming, or what a checked schedule beats."""
        if self._state.awaits_second_proof and self._other_ways:
            self._prove_again("that proof may rest on the solver's tolerance")
        elif self._state.withdraw_beaten_bounds():
            self.broadcast(None, Proven(self._state.confirmed_bound, "the checker"))
            if prover := self.prover:
                self._retry_proof(prover, "the solver's bound contradicts a checked schedule")

    def enforce_memory_limit(self, memory: float) -> None:
        """End a process if all together take more than `memory` MB.

        The prover goes first, since schedules matter more than bounds. Then the largest goes.
        """
        taken = {process: process.memory() for process in self.processes}
        self.peak_memory = max(self.peak_memory, total := sum(taken.values()))
        if total > memory:
            reason = f"the solve passed its memory limit of {memory:,.0f} MB. Raise `memory_limit`"
            victim = self.prover or max(taken, key=taken.__getitem__)
            if victim.role == "prover":
                reason = f"no better bound fits in the memory limit of {memory:,.0f} MB"
            self._give_up(victim, reason, to_memory=True)

    def terminate_all(self) -> None:
        for process in self.processes:
            process.terminate()
        self.processes, self._other_ways = [], []

    def _retry_proof(self, process: SearchProcess, reason: str) -> None:
        if self._other_ways:
            self._prove_again(reason)
        else:
            self._give_up(process, reason)

    def _prove_again(self, reason: str) -> None:
        """The next proof takes the place of the last, which may have ended already."""
        self._state.log(f"{reason}; proving it again in another way")
        if self._state.awaits_second_proof or len(self._other_ways) == 1:
            self._state.begin_second_proof()
        first = self.prover
        self._spawn(self._proof_role, self._other_ways.pop(0))
        if first:
            self._remove(first)
        else:
            self._share_a_core()

    def _restart(self, process: SearchProcess, config: SearchConfig, reason: str) -> None:
        self._state.log(f"{reason}; starting it again")
        self._spawn(process.role, config)
        self._remove(process)

    def _give_up(self, process: SearchProcess, reason: str, *, to_memory: bool = False) -> None:
        """Drop a search. The others go on, and the solve fails only if none is left."""
        self._state.log(reason)
        self.last_failure = Failure(reason, to_memory)
        self._remove(process)

    def _remove(self, process: SearchProcess) -> None:
        self.processes.remove(process)
        process.terminate()
        self._share_a_core()

    def _spawn(self, role: Role, config: SearchConfig) -> None:
        bound = self._state.bound if role == "improver" else self._state.confirmed_bound
        assignment = Assignment(role, config, self._state.incumbent, bound)
        self.processes.append(SearchProcess(assignment, self.inbox))

    def _share_a_core(self) -> None:
        if self.time_slicer:
            self.time_slicer.end()
        prover = self.prover
        improvers = [process for process in self.processes if process.role == "improver"]
        self.time_slicer = None
        if prover and improvers:
            last = max(improvers, key=lambda process: process.config.rank)
            self.time_slicer = TimeSlicer(prover, last, self._share)
