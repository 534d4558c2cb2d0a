"""The processes of one solve: who does what, and what happens when one of them ends."""

from __future__ import annotations

import logging
import time
from dataclasses import replace
from typing import NamedTuple

from batchwright.problem.options import Options
from batchwright.processes.hand import Hand, Inbox
from batchwright.processes.messages import Assignment, Ended, Message, Proven, Role
from batchwright.search.desk import Brief
from batchwright.search.effort import turns_for
from batchwright.solving.rota import Rota
from batchwright.solving.standing import Standing

_logger = logging.getLogger("batchwright")
_RESTARTS = 2
_FIRST_BOUND = 0.2  # seconds that the prover gets before any schedule is sought


class Loss(NamedTuple):
    """Why a search was given up."""

    reason: str
    to_memory: bool


class Crew:
    def __init__(self, brief: Brief, standing: Standing, options: Options) -> None:
        self.inbox = Inbox()
        self.hands: list[Hand] = []
        self.rota: Rota | None = None
        self.peak_memory = 0.0  # MB
        self.last_loss: Loss | None = None
        self._standing, self._restarts = standing, 0
        self._turns = turns_for(brief.plant, brief.threads, brief.until - time.monotonic())
        if options.stall_limit:  # who will not wait long for a schedule will not for a proof
            opening = min(self._turns.opening, max(options.stall_limit, _FIRST_BOUND))
            self._turns = self._turns._replace(opening=opening)
        if options.search == "exact":
            self._hire("exact", brief)
            return
        self._hire("prover", replace(brief, threads=1))
        for rank in range(brief.threads):
            self._hire("improver", replace(brief, threads=1, rank=rank, seed=brief.seed + rank))
        self._share_a_core()

    @property
    def bounder(self) -> Hand | None:
        return next((hand for hand in self.hands if hand.role != "improver"), None)

    def tell_others(self, sender: Hand | None, message: Message) -> None:
        for hand in self.hands:
            if hand is not sender:
                hand.tell(message)

    def see_off(self, hand: Hand, ended: Ended, *, had_cause: bool) -> None:
        if ended.how == "failed":  # a fault of ours, which the other searches may well hide
            _logger.error("A search failed: %s", ended.reason)
        if ended.how == "done" and (had_cause or hand.role != "exact"):
            self.last_loss = None if had_cause else self.last_loss
            self._dismiss(hand)
        elif ended.how == "done":
            self._distrust(hand, "the solver gave up with neither a proof nor its time spent")
        elif ended.how == "memory":
            self._lose(hand, "the solver ran out of memory", to_memory=True)
        elif self._restarts < _RESTARTS:
            self._restarts += 1
            self._replace(hand, replace(hand.brief, seed=hand.brief.seed + 1000), ended.reason)
        else:
            self._lose(hand, ended.reason)

    def doubt_bounds(self) -> None:
        if self._standing.withdraw_beaten_bounds():
            self.tell_others(None, Proven(self._standing.bound, "the checker"))
            if bounder := self.bounder:
                self._distrust(bounder, "the solver's bound contradicts a checked schedule")

    def keep_within(self, memory: float) -> None:
        taken = {hand: hand.memory() for hand in self.hands}
        self.peak_memory = max(self.peak_memory, total := sum(taken.values()))
        if total > memory:
            reason = f"the solve passed its memory limit of {memory:,.0f} MB. Raise `memory_limit`"
            self._lose(max(taken, key=taken.__getitem__), reason, to_memory=True)
            if all(hand.role != "improver" for hand in self.hands):
                self.disband()  # the prover alone would hide that the limit is too low

    def disband(self) -> None:
        for hand in self.hands:
            hand.dismiss()
        self.hands = []

    def _distrust(self, hand: Hand, reason: str) -> None:
        if hand.brief.presolve:
            self._replace(hand, replace(hand.brief, presolve=False), reason)
        else:
            self._lose(hand, reason)

    def _replace(self, hand: Hand, brief: Brief, reason: str) -> None:
        self._standing.say(f"{reason}; starting it again")
        self._hire(hand.role, brief)
        self._dismiss(hand)

    def _lose(self, hand: Hand, reason: str, *, to_memory: bool = False) -> None:
        """The others go on. The solve fails only if none is left."""
        self._standing.say(reason)
        self.last_loss = Loss(reason, to_memory)
        self._dismiss(hand)

    def _dismiss(self, hand: Hand) -> None:
        self.hands.remove(hand)
        hand.dismiss()
        self._share_a_core()

    def _hire(self, role: Role, brief: Brief) -> None:
        assignment = Assignment(role, brief, self._standing.best, self._standing.bound)
        self.hands.append(Hand(assignment, self.inbox))

    def _share_a_core(self) -> None:
        if self.rota:
            self.rota.end()
        prover = self.bounder
        improvers = [hand for hand in self.hands if hand.role == "improver"]
        self.rota = None
        if prover and improvers:
            last = max(improvers, key=lambda hand: hand.brief.rank)
            self.rota = Rota(prover, last, self._turns)
