"""The multi-pass start: a search over priority rules, each tried by one decoding."""

from __future__ import annotations

import math
from bisect import insort
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from batchwright.search.dispatch.core.lots import PriorityList
from batchwright.search.dispatch.encoding import Encoding
from batchwright.search.dispatch.policies import LOT_FOR_LOT, Policy, alternatives
from batchwright.search.params import PASSES


class Pass(NamedTuple):
    """A policy, with the solution that it gives."""

    penalty: float
    cost: float
    spread: float  # see `Decoder`
    policy: Policy
    solution: PriorityList
    only_spoils: bool  # all that is wrong with it is waste that later lots may be made to use

    @property
    def value(self) -> tuple[float, float]:
        return self.penalty, self.cost + self.spread


class Passes:
    """Coordinate descent over a policy's fields, and then a (mu + 1) evolution strategy.

    The fields interact, so the descent alone often ends far from the best policy.
    """

    def __init__(self, encoding: Encoding, kept: list[bool], seed: int) -> None:
        self._encoding, self._kept, self._random = encoding, kept, Random(seed)
        self._alternatives = alternatives(encoding.pieces, encoding.network)
        self._tried: set[Policy] = set()
        self._elite: list[Pass] = []

    @property
    def best(self) -> Pass:
        return self._elite[0]

    def descend(self) -> Iterator[Pass]:
        """Change one field at a time, of the better of two policies."""
        yield self._decoded(Policy(), math.inf)
        if "leave" in self._alternatives:
            yield self._decoded(LOT_FOR_LOT, self.best.penalty)
        for name, settings in self._alternatives.items():
            for setting in settings:
                policy = replace(self.best.policy, **{name: setting})
                if policy not in self._tried:
                    yield self._decoded(policy, self.best.penalty)

    def evolve(self) -> Pass | None:
        """Change a few fields of one of the best policies, or of the plain one."""
        random = self._random
        parent, changes = random.choice(self._elite).policy, random.randint(1, 3)
        if random.random() < PASSES.restarts:
            parent, changes = Policy(), len(self._alternatives) // 2
        policy = self._changed(parent, changes)
        return None if policy in self._tried else self._decoded(policy, self._elite[-1].penalty)

    def any_solution(self) -> PriorityList:
        """That of a policy near the plain one, however poor, for a restart."""
        policy = self._changed(Policy(), self._random.randint(0, 2))
        return PriorityList(self._encoding.lot_maker.lots(policy), self._kept)

    def _changed(self, policy: Policy, changes: int) -> Policy:
        random, names = self._random, list(self._alternatives)
        fields = random.sample(names, min(changes, len(names)))
        return replace(policy, **{x: random.choice(self._alternatives[x]) for x in fields})

    def _decoded(self, policy: Policy, most_penalty: float) -> Pass:
        """A pass that passes the penalty on its way is given up."""
        self._tried.add(policy)
        decoder = self._encoding.decoder
        trail = decoder.timetable.trail
        solution = PriorityList(self._encoding.lot_maker.lots(policy), self._kept)
        decoder.begin(solution)
        while decoder.position < len(solution.lots):
            decoder.advance()
            if trail.penalty > most_penalty + 1e-6:
                return Pass(math.inf, math.inf, 0.0, policy, solution, False)
        decoder.finish(False, False)
        penalty = decoder.penalty if decoder.penalty > 1e-6 else 0.0
        only_spoils = trail.penalty < 1e-6 < trail.spoilage
        done = Pass(penalty, decoder.cost, decoder.spread, policy, solution, only_spoils)
        if all(other.value != done.value for other in self._elite):
            insort(self._elite, done, key=lambda other: other.value)
            del self._elite[PASSES.elite :]
        return done
