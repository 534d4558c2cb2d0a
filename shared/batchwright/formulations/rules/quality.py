"""What a quality run asks of its batches."""

from __future__ import annotations

from collections.abc import Mapping

from batchwright.formulations.model import (
    BatchStart,
    Held,
    Model,
    QualityStart,
    timed_flows,
)
from batchwright.formulations.scope import Lane
from batchwright.plant.model import Quality
from batchwright.solvers.program import Column, minus, scaled, unit_for

# The batches of a lane that do not wait, by task and start.
Prompt = Mapping[tuple[str, int], BatchStart]


def prompt_batches(starts: list[BatchStart]) -> Prompt:
    return {(b.mode.task, b.start): b for b in starts if b.end == b.start + b.mode.duration}


def back_to_back(prompt: Prompt, task: str, start: int, length: int) -> list[BatchStart] | None:
    """The batches of a run from `start`, if there is room for them all."""
    batches = []
    for _ in range(length):
        if (batch := prompt.get((task, start))) is None:
            return None
        batches.append(batch)
        start = batch.end
    return batches


def add_quality_runs(
    model: Model, lane: Lane, starts: list[BatchStart]
) -> dict[tuple[str, Quality, int], QualityStart]:
    """A column for each run that fits on a single copy, by task, kind of run and start."""
    prompt = prompt_batches(starts)
    kinds = {(after, c.quality): None for (_, after), c in lane.unit.changes.items() if c.quality}
    runs = {}
    for task, quality in kinds:
        for start in range(model.plant.periods):
            if batches := back_to_back(prompt, task, start, quality.batches):
                run = QualityStart(quality, batches, model.program.continuous(0, 1))
                need_every_batch(model, run)
                dilute_and_hold(model, run)
                runs[task, quality, start] = run
    return runs


def need_every_batch(model: Model, run: QualityStart) -> None:
    """The last term of equations 8 and 34, as one row for each batch, which is tighter."""
    for batch in run.batches:
        model.program.at_most([(run.runs, 1), (batch.runs, -1)], 0)


def depends_on_sizes(quality: Quality) -> bool:
    return quality.hold or quality.volume > 0


def dilute(model: Model, batches: list[BatchStart], runs: Column, volume: float) -> None:
    """The batches of a run hold `volume` between them."""
    # Batches of a fixed size have no column by which the row could be scaled later.
    unit = unit_for(model.plant.magnitudes.sizes[batches[0].mode.task])
    model.program.at_least(scaled([*(b.size for b in batches), (runs, -volume)], 1 / unit), 0)


def dilute_and_hold(model: Model, run: QualityStart) -> None:
    """For a run on a single copy whose batches also serve when there is no run."""
    program = model.program
    if run.quality.volume:
        dilute(model, run.batches, run.runs, run.quality.volume)
    for batch in run.batches if run.quality.hold else ():
        if all(point >= run.batches[-1].end for _, point in _outputs(batch)):
            continue
        # The batch's size if it is part of the run, and nothing if not.
        largest = batch.mode.max_batch
        size = program.amount(model.plant.magnitudes.sizes[batch.mode.task], 0, largest)
        program.at_least(
            [(size, 1), *minus([batch.size]), (run.runs, -largest), (batch.runs, largest)], 0
        )
        hold_output(model, batch._replace(runs=run.runs, size=(size, 1.0)), run.batches[-1].end)


def hold_output(model: Model, batch: BatchStart, until: int) -> None:
    """Keep back all that `batch` puts out before its run ends."""
    for flow, point, sign in timed_flows(batch.mode, batch.start, batch.end):
        if sign > 0 and point < until:
            amount = batch.quantity(flow.amount, flow.fraction)
            model.held.append(Held(flow.material, point, until, amount))


def _outputs(batch: BatchStart) -> list[tuple[str, int]]:
    flows = timed_flows(batch.mode, batch.start, batch.end)
    return [(flow.material, point) for flow, point, sign in flows if sign > 0]
