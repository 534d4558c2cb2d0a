"""The processes of one solve: who does what, and what happens when one of them ends."""

from __future__ import annotations

import time
from dataclasses import replace

from batchwright.processes.hand import Hand, Inbox
from batchwright.processes.messages import Assignment, Message, Role
from batchwright.search.desk import Brief
from batchwright.search.effort import turns_for
from batchwright.solving.rota import Rota
from batchwright.solving.standing import Standing


class Crew:
    def __init__(self, brief: Brief, standing: Standing, *, exact: bool) -> None:
        self.inbox = Inbox()
        self.hands: list[Hand] = []
        self.rota: Rota | None = None
        self._standing = standing
        self._turns = turns_for(brief.plant, brief.threads, brief.until - time.monotonic())
        if exact:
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

    def dismiss(self, hand: Hand) -> None:
        self.hands.remove(hand)
        hand.dismiss()
        self._share_a_core()

    def replace(self, hand: Hand, brief: Brief) -> None:
        self._hire(hand.role, brief)
        self.dismiss(hand)

    def disband(self) -> None:
        for hand in self.hands:
            hand.dismiss()
        self.hands = []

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
