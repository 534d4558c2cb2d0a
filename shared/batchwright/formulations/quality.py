"""What a quality run asks of its batches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from batchwright.formulations.activities import BatchStart
from batchwright.formulations.model import HeldOutput, Model
from batchwright.formulations.scope import UnitCopy
from batchwright.plant.model import Quality
from batchwright.solvers.algebra import ZERO, Expression, Sum, Variable, total
from batchwright.solvers.program import unit_for

# The batches of a copy that do not wait, by task and start: one for each length of work.
Prompt = Mapping[tuple[str, int], list[BatchStart]]


def prompt_batches(batches: list[BatchStart]) -> Prompt:
    prompt: dict[tuple[str, int], list[BatchStart]] = {}
    for batch in batches:
        if batch.timing.finish == batch.end:
            prompt.setdefault((batch.mode.task, batch.start), []).append(batch)
    return prompt


def back_to_back(prompt: Prompt, task: str, start: int, length: int) -> list[BatchStart]:
    """The batches of a run from `start`, for a task of one duration. None if they do not fit."""
    batches = []
    for _ in range(length):
        if (task, start) not in prompt:
            return []
        batches.append(prompt[task, start][0])
        start = batches[-1].end
    return batches


def add_quality_runs(
    model: Model, copy: UnitCopy, batches: list[BatchStart]
) -> dict[tuple[str, Quality, int], Expression]:
    """q[i,k,t], which can be 1 only if a quality run of task k begins at t, on a single copy."""
    prompt = prompt_batches(batches)
    kinds = {(after, c.quality): None for (_, after), c in copy.unit.changes.items() if c.quality}
    q: dict[tuple[str, Quality, int], Expression] = {}
    for task, quality in kinds:
        for t in range(model.plant.periods):
            if copy.unit.modes[task].lengths:
                q[task, quality, t] = add_flexible_run(model, prompt, task, quality, t)
            elif run := back_to_back(prompt, task, t, quality.batches):
                begins = model.continuous(0, 1, name=("q", copy, task, t))
                need_every_batch(model, begins, run)
                dilute_and_hold(model, begins, run, quality)
                q[task, quality, t] = begins
    return q


def need_every_batch(model: Model, q: Variable, run: list[BatchStart]) -> None:
    """The last term of equations 8 and 34: q[i,k,t] <= w[i,k,t + a * PT] for a = 0 to U - 1.

    One row for each batch is tighter than the paper's weights of 1 / (U - 1).
    """
    for position, batch in enumerate(run):
        model.add(q <= batch.runs, name=("run_needs_batch", run[0], position))


def dilute(model: Model, q: Expression, run: list[BatchStart], volume: float) -> None:
    """The sizes of a run's batches add up to at least `volume`, which is residue / limit."""
    # Batches of a fixed size have no variable by which the row could be scaled later.
    unit = unit_for(model.plant.magnitudes.sizes[run[0].mode.task])
    made = total(batch.size for batch in run)
    model.add(made / unit >= volume / unit * q, name=("dilution", run[0], run[-1].end))


def dilute_and_hold(model: Model, q: Variable, run: list[BatchStart], quality: Quality) -> None:
    """For a run on a single copy, whose batches also serve when there is no run."""
    if quality.volume:
        dilute(model, q, run, quality.volume)
    if not quality.hold:
        return
    for position, batch in enumerate(run):
        if any(point < run[-1].end for _, point in batch.timing.deliveries()):
            # The batch's size if it is part of the run, and nothing if not.
            largest, where = batch.mode.max_batch, (run[0], position)
            magnitude = model.plant.magnitudes.sizes[batch.mode.task]
            size = model.program.amount(magnitude, 0, largest, name=("held_size", where))
            model.add(size >= batch.size - largest * (batch.runs - q), name=("hold", where))
            hold_output(model, BatchStart(batch.copy, batch.slot, q, size), run[-1].end)


def hold_output(model: Model, batch: BatchStart, until: int) -> None:
    """Keep back all that `batch` puts out before its run ends."""
    for flow, point in batch.timing.deliveries():
        if point < until:
            amount = batch.quantity(flow.amount, flow.fraction)
            model.held.append(HeldOutput(flow.material, point, until, amount))


def add_flexible_run(
    model: Model, prompt: Prompt, task: str, quality: Quality, start: int
) -> Expression:
    """A run of a task whose duration depends on the size, on a single copy: 1 if it begins.

    The ways to chain U lengths are too many to list. So there is a binary for each end of the
    run, which asks that exactly U batches fill the time until then.
    """
    reached = [{start}]  # the points at which 0, 1, 2 ... batches can have ended
    while len(reached) <= quality.batches and reached[-1]:
        reached.append({batch.end for batch in _starting(prompt, task, reached[-1])})
    begins = ZERO
    for end in sorted(reached[-1]):
        run = _leading_to(prompt, task, reached, end)
        where = (run[0].copy, task, start, end)
        q = model.binary(name=("q", where))
        filled = total((batch.end - batch.start) * batch.runs for batch in run)
        count = total(batch.runs for batch in run)
        most = (end - start) // run[0].mode.duration
        model.add(filled >= (end - start) * q, name=("run_has_no_gap", where))
        model.add(count >= quality.batches * q, name=("run_at_least", where))
        model.add(count <= most - (most - quality.batches) * q, name=("run_at_most", where))
        if quality.volume:
            dilute(model, q, run, quality.volume)
        if quality.hold:
            _hold_until(model, q, run, end)
        begins += q
    return begins


def _starting(prompt: Prompt, task: str, points: Iterable[int]) -> list[BatchStart]:
    return [batch for point in sorted(points) for batch in prompt.get((task, point), ())]


def _leading_to(prompt: Prompt, task: str, reached: list[set[int]], end: int) -> list[BatchStart]:
    """The batches that lie on some chain to `end`, in order of time."""
    found: dict[BatchStart, None] = {}
    ends = {end}
    for points in reversed(reached[:-1]):
        batches = [batch for batch in _starting(prompt, task, points) if batch.end in ends]
        found.update(dict.fromkeys(batches))
        ends = {batch.start for batch in batches}
    return sorted(found, key=lambda batch: (batch.start, batch.end))


def _hold_until(model: Model, q: Variable, run: list[BatchStart], end: int) -> None:
    """If q is 1, keep back what those of the batches that run put out before `end`."""
    output: defaultdict[tuple[str, int], Sum] = defaultdict(Sum)
    most: defaultdict[tuple[str, int], float] = defaultdict(float)
    for batch in run:
        for flow, point in batch.timing.deliveries():
            if point < end:
                output[flow.material, point] += batch.quantity(flow.amount, flow.fraction)
                most[flow.material, point] += flow.amount + flow.fraction * batch.timing.max_batch
    for (material, point), amount in output.items():
        where = (run[0].copy, run[0].start, end, material, point)
        held = model.amount_of(material, name=("held", where))
        model.add(held >= amount - most[material, point] * (1 - q), name=("hold", where))
        model.held.append(HeldOutput(material, point, end, held))
