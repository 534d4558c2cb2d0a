"""The state of the plant at `now`, written into the document of a problem that begins then."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from batchwright.plant.build import Outlook
from batchwright.plant.history.model import PastWork
from batchwright.plant.timing import earliest_end
from batchwright.problem.batch_ids import next_number
from batchwright.problem.clock import plain
from batchwright.problem.model import JSON, Problem
from batchwright.result.figures import amount
from batchwright.result.whole import remarks
from batchwright.schedule import Batch, CleaningRun, Shipment


class Carrier:
    """Carries stock, tanks, the state of each unit, work under way and the rest of the plan."""

    def __init__(self, problem: Problem, outlook: Outlook) -> None:
        self.problem, self.plant, self.history = problem, outlook.stated, outlook.history
        self._outlook = outlook
        self._now = now = self.history.now
        self._runs = [run for run in self.history.runs if run.end > now]
        batches = [event for event in self.history.events if isinstance(event.row, Batch)]
        in_runs = {event for run in self._runs for event in run.batches}
        self._coming = [e for e in batches if e.row.start >= now and not e.reported]
        self._running = [e for e in batches if e.row.end > now and e not in self._coming]
        self._ended = [
            e for e in batches if e.row.end <= now and (e in in_runs or self._lingers(e))
        ]
        self._recent = {run for state in self.history.copies.values() for run, _ in state.cleanings}
        self._cleanings = [
            event
            for event in self.history.events
            if isinstance(event.row, CleaningRun)
            and (event.row in self._recent or event.row.end > now or self._lingers(event))
        ]

    def _lingers(self, event: PastWork) -> bool:
        """Whether it has yet to deliver or to draw, or delivers at `now` through a pipe."""
        piped = {
            material
            for tank in self.plant.tanks.values()
            if event.row.unit in (*(tank.fed_by or ()), *(tank.feeds or ()))
            for material in tank.materials
        }
        return any(
            at > self._now or (at == self._now and (quantity < 0 or material in piped))
            for material, at, quantity in event.flows()
        )

    def _at(self, point: int) -> float:
        return self.problem.time.at(point - self._now)

    def remarks(self) -> Iterator[str]:
        """What the planner should know of the day that is left behind."""
        for row, reason, name in self.history.ruled_out:
            if isinstance(row, Shipment):
                yield f"{amount(row.amount):g} of order {row.order} did not ship: {reason}."
            elif isinstance(row, Batch):
                yield f"{name} ({row.task} on {row.unit}) did not run: {reason}."
        for finding in remarks(self.problem, self._outlook):
            if finding.code in ("run_broken_off", "unaccounted"):
                yield finding.message

    def carry_into(self, document: JSON, notes: list[str]) -> None:
        """Write the state at `now` into the problem's document, which is on the new clock."""
        counts = self._carry_stock(document)
        last_tasks = self._carry_units(document)
        document["pinned"] = [*map(self._pin, self._running), *document.get("pinned", ())]
        document["receipts"] = [*document.get("receipts", ()), *self._ordered()]
        earlier = (self.problem.outset or {}).get("origin", 0)
        outset = {
            "origin": plain(earlier + self.problem.time.at(self._now)),
            "last_tasks": last_tasks,
            "batches": [self._batch(e.row, e.id) | self._yield(e) for e in self._ended],
            "cleanings": [self._carried_cleaning(event) for event in self._cleanings],
            "quality_runs": [
                {**self._place(run.batches[0].row), "from": run.from_task} for run in self._runs
            ],
            "remarks": notes,
        }
        document["outset"] = {key: value for key, value in outset.items() if value != []}
        document["replan"] = self._rest() | ({"actuals": {"stock": counts}} if counts else {})

    def _carry_stock(self, document: JSON) -> list[JSON]:
        """Write each material's stock into the document.

        The result is the counts that are less than what running batches deliver at time 0.
        """
        now, carried = self._now, {*self._running, *self._ended, *self._cleanings, *self._coming}
        moved: dict[str, float] = defaultdict(float)
        pending: dict[str, float] = defaultdict(float)
        for event in self.history.events:
            for name, point, quantity in event.flows():
                is_in_stock = event not in carried or (quantity > 0 and event.row.end <= now)
                if point == now and is_in_stock:
                    moved[name] += quantity
                elif point == now and quantity > 0:
                    pending[name] += quantity
        for name, point, quantity in self.history.movements.purchases:
            moved[name] += quantity if point == now else 0
        counts, initial = [], {}
        for entry in document.get("materials", ()):
            name = entry["name"]
            material, state = self.plant.materials[name], self.history.stock[name]
            level = amount(state.level + moved[name] + material.receipts.get(now, 0))
            if level < -self.plant.widest_tolerance.of_material(name, abs(state.level)):
                counts.append({"material": name, "amount": max(amount(level + pending[name]), 0)})
            entry["initial"] = initial[name] = max(level, 0)
            if material.shelf_life is not None:
                self._carry_ages(entry, material.shelf_life)
        for entry in document.get("tanks", ()):
            entry.pop("holds", None)
            for name, held in self.history.tanks[entry["name"]].items():
                if (part := min(amount(held), initial[name], entry["capacity"])) > 0:
                    entry["holds"] = {"material": name, "amount": part}
                    initial[name] -= part
        return counts

    def _carry_ages(self, entry: JSON, life: int) -> None:
        """Write the ages of a material's stock into its entry. What gets no age is fresh."""
        lots: dict[int, float] = defaultdict(float)
        room = entry["initial"]
        for last, quantity in sorted(self.history.stock[entry["name"]].lots, reverse=True):
            part = min(quantity, room)
            room -= part
            lots[life - max(last - self._now, 0)] += part
        entry.pop("age", None)
        entry.pop("ages", None)
        time = self.problem.time
        ages = [
            {"amount": amount(part), "age": time.at(age)}
            for age, part in lots.items()
            if age > 0 and amount(part)
        ]
        if len(ages) == 1 and math.isclose(ages[0]["amount"], entry["initial"]):
            entry["age"] = ages[0]["age"]
        elif ages:
            entry["ages"] = ages
            entry["initial"] = max(
                entry["initial"], plain(math.fsum(lot["amount"] for lot in ages))
            )

    def _carry_units(self, document: JSON) -> list[JSON]:
        """Write each unit's state, and return the copies whose last task is not their unit's."""
        still_to_count = Counter(event.lane for event in (*self._running, *self._coming))
        in_runs = {run.batches[0].row.unit: run.from_task for run in self._runs}
        differing = []
        for entry in document["units"]:
            unit = self.plant.units[entry["name"]]
            lanes = [(unit.name, copy) for copy in range(1, unit.count + 1)]
            tasks = [self.history.copies[lane].last_task for lane in lanes]
            # Rules from a task that the unit cannot run hold only while that is its last_task.
            if len(set(tasks)) == 1 and in_runs.get(unit.name, tasks[0]) in unit.modes:
                entry["last_task"] = tasks[0]
            differing += [
                {"unit": unit.name, "copy": copy, "task": task}
                for copy, task in enumerate(tasks, 1)
                if task != entry.get("last_task")
            ]
            if entry.get("clean_every"):
                since = [max(self.history.copies[n].since - still_to_count[n], 0) for n in lanes]
                entry["clean_every"]["since"] = since if len(set(since)) > 1 else since[0]
        return differing

    def _place(self, row: Batch | CleaningRun) -> JSON:
        return {"unit": row.unit, "copy": row.copy, "start": self._at(row.start)}

    def _batch(self, row: Batch | CleaningRun, name: str | None) -> JSON:
        assert isinstance(row, Batch)
        when = {"end": self._at(row.end), "size": amount(row.size)}
        return {**({"id": name} if name else {}), "task": row.task, **self._place(row), **when}

    def _yield(self, event: PastWork) -> JSON:
        return {} if event.yield_ == 1 else {"yield": event.yield_}

    def _pin(self, event: PastWork) -> JSON:
        """An end that the recipe gives is left out, so that a breakdown is still asked about."""
        row, unit = event.row, self.plant.units[event.row.unit]
        pin = self._batch(row, event.id) | self._yield(event)
        mode = unit.modes[pin["task"]]
        by_recipe = row.end == earliest_end(unit, mode, row.start, event.size) <= self.plant.periods
        if by_recipe and row.start < self._now and not event.end_reported:
            del pin["end"]
        return pin

    def _cleaning(self, run: CleaningRun) -> JSON:
        names = {"from": run.from_task, "to": run.to_task, "cleaning": run.cleaning}
        named = {key: name for key, name in names.items() if name}
        return {**self._place(run), "end": self._at(run.end), **named}

    def _carried_cleaning(self, event: PastWork) -> JSON:
        """It names the task before it only while it still counts toward the next change."""
        run = event.row
        assert isinstance(run, CleaningRun)
        last = run.from_task or self.history.copies[event.lane].last_task
        return self._cleaning(run._replace(from_task=(last or "") if run in self._recent else ""))

    def _ordered(self) -> Iterator[JSON]:
        for material, point, quantity in self.history.movements.purchases:
            if point > self._now:
                yield {"material": material, "amount": amount(quantity), "at": self._at(point)}

    def _rest(self) -> JSON:
        """A batch that was ruled out stays in it, so that it keeps its id if it runs after all."""
        history, replan = self.history, self.problem.replan
        assert replan is not None
        skipped = {row["id"] for row in (replan.actuals or {}).get("batches", ()) if row["skipped"]}
        batches = [
            *((row, name) for row, _, name in history.ruled_out if name and name not in skipped),
            *((event.row, event.id) for event in self._coming),
            *((row, history.rest_ids.get(row)) for row in history.rest.batches),
        ]
        taken = {event.id for event in self._coming}
        schedule: JSON = {
            "batches": [
                self._batch(row, name)
                for row, name in batches
                if isinstance(row, Batch) and (row.start >= self._now or name not in taken)
            ],
            "cleanings": [self._cleaning(run) for run in history.rest.cleanings],
        }
        for table in ("shipments", "purchases", "transfers", "disposals"):
            rows = getattr(history.rest, table)
            schedule[table] = [row._asdict() | {"at": self._at(row.at)} for row in rows]
        used = (row["id"] for row in replan.schedule["batches"])
        return {
            "now": 0,
            "move_cost": replan.move_cost,
            "next_id": next_number(used, replan.next_id),
            "schedule": {key: rows for key, rows in schedule.items() if rows or key == "batches"},
        }
