"""The state in which a problem finds its plant: last tasks, running batches and pins."""

from random import Random

from benchmarks.planted.model import Batch, Plant, Schedule


def start_midway(plant: Plant, schedule: Schedule, random: Random) -> None:
    """Moves time 0 into the schedule, so that the plant is found at work."""
    # Not as a batch ends, nor while its output is on its way.
    ends = {point for b in schedule.batches for point in range(b.end, b.delivered + 1)}
    early = sorted(schedule.batches, key=lambda batch: batch.start)[: len(schedule.batches) // 6]
    points = [batch.start + 1 for batch in early if batch.start + 1 not in ends]
    if not points:
        return
    schedule.now = now = random.choice(points)
    for unit in plant.units:
        lanes = [
            [b for b in schedule.batches if b.mode.unit is unit and b.copy == copy + 1]
            for copy in range(unit.count)
        ]
        if past := [batch for lane in lanes for batch in lane if batch.start < now]:
            # Copies share one `last_task`, so they are taken to be clean.
            unit.last_task = past[-1].task if unit.count == 1 else None
        if unit.periodic:
            counts = zip(unit.periodic.since, lanes, strict=True)
            unit.periodic.since[:] = [_since_cleaned(since, lane, now) for since, lane in counts]
        upcoming = [next((batch for batch in lane if batch.end > now), None) for lane in lanes]
        if any(b and b.changeover and b.changeover.start < now for b in upcoming):
            unit.last_task = None
        for batch in upcoming:
            if batch and (batch.start < now or unit.last_task is None):
                batch.changeover = None


def _since_cleaned(since: int, lane: list[Batch], now: int) -> int:
    """The count at `now`. A periodic cleaning that has begun is taken as done."""
    for batch in lane:
        if batch.cleaned_at is not None and batch.cleaned_at < now:
            since, batch.cleaned_at = 0, None
        since += batch.end <= now
    return since


def roll_pins(plant: Plant, schedule: Schedule, random: Random) -> tuple[list[Batch], int]:
    """The batches that are pinned, and the period until which only they start."""
    batches = sorted(
        (batch for batch in schedule.batches if batch.end > schedule.now),
        key=lambda batch: batch.start,
    )
    frozen_until = schedule.now
    if plant.shape.has("frozen"):
        frozen_until = max(frozen_until, batches[min(len(batches) // 8, 20)].start) + 1
    chosen = random.sample(batches, random.randint(1, 4)) if plant.shape.has("pins") else []
    return [b for b in batches if b.start < frozen_until or b in chosen], frozen_until
