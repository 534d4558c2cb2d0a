"""The tuned numbers of a solve's own process, each with its reason. Times are in seconds."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class RunParams:
    """How a solve supervises its search processes."""

    tick: float = 0.05  # between looks at the clock and the stop signal
    own_share: float = 0.05  # of a core, for checking and reporting; the rest is the search's
    max_silence: float = 2.0  # between reports, however slow the listener
    restarts: int = 2  # a search that dies more often will keep dying
    model_share: float = 0.7  # of the memory limit for one model; the other searches need the rest
    progress_points: int = 400  # enough for a chart, and small in a stored result


@dataclass(frozen=True)
class TimeSliceParams:
    """How the prover and an improver share a core."""

    first_bound: float = 0.2  # the prover's least head start: the first relaxation is quick
    min_round: float = 2.0  # a shorter turn would not finish a sub-MIP
    max_round: float = 8.0  # a longer one would leave the other side silent
    noticeable: float = 0.005  # of the gap; a turn that closes less earns no reward
    first_schedule: float = 12.0  # with none by then, there may be none, which needs a proof
    neutral_lead: float = 0.35  # when neither gains, schedules matter more than bounds


@dataclass(frozen=True)
class StoppingParams:
    """The allowances around a solve's limits."""

    grace: float = 0.3  # past the time limit, for a solver that stops in time to hand in its answer
    nearly_proven: float = 1e-4  # so small a gap often closes at once
    proof_wait: float = 1.0  # for such a gap, since "optimal" is worth the wait
    min_trimming: float = 0.7  # enough for one small model; it may lie past the time limit
    max_trimming: float = 2.0  # it gains no objective, so it must not hold the result up
    min_finishing: float = 0.7  # enough for some hundred batches; it may lie past the time limit
    max_finishing: float = 5.0  # enough for thousands


RUN = RunParams()
TIME_SLICES = TimeSliceParams()
STOPPING = StoppingParams()
