"""The plant in the inner loop's terms, with its objective turned into costs."""

from __future__ import annotations

from collections import defaultdict
from zlib import crc32

from batchwright.plant.model import Change, Mode, Plant, Unit
from batchwright.search.dispatch.calendars import Calendars
from batchwright.search.dispatch.changeovers import Changeovers
from batchwright.search.dispatch.core.equipment import Machine, Recipe
from batchwright.search.dispatch.core.timetable import Timetable
from batchwright.search.dispatch.core.trail import Trail
from batchwright.search.dispatch.records import filled
from batchwright.search.dispatch.supplies import Supplies
from batchwright.search.params import DISPATCH


class Workshop:
    """An empty timetable for a plant, and its parts by name."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.trail = plant, Trail()
        self.overtime = 2 * plant.periods + 2
        self.supplies = Supplies(plant, self.trail, self.overtime)
        self.stocks = self.supplies.stocks
        self.changeovers = Changeovers(plant, self.supplies)
        self._calendars = Calendars(plant.periods, self.overtime)
        self._move_cost = plant.past.move_cost if plant.past else 0.0
        self.tasks: dict[str, list[Recipe]] = defaultdict(list)
        self.machines: dict[tuple[str, int], Machine] = {}
        self.recipes: dict[tuple[str, str], Recipe] = {}
        for unit in plant.units.values():
            self._add_unit(unit)
        for index, recipes in enumerate(self.tasks.values()):
            for recipe in recipes:
                recipe.task_index = index
                recipe.siblings = [recipe, *(other for other in recipes if other is not recipe)]
        self.timetable = filled(
            Timetable(),
            trail=self.trail,
            machines=list(self.machines.values()),
            stocks=list(self.stocks.values()),
            horizon=plant.periods,
            overtime=self.overtime,
            now=self.supplies.now,
            frozen_until=plant.frozen_until,
            move_cost=self._move_cost,
            look_back=DISPATCH.look_back,
            breach=1 + DISPATCH.breach * plant.periods,
        )

    def _add_unit(self, unit: Unit) -> None:
        outsets = [unit.outset(copy) for copy in range(1, unit.count + 1)]
        tasks = [*unit.modes, *(before for before, _ in unit.changes)]
        kinds = {task: kind for kind, task in enumerate(dict.fromkeys(tasks))}
        machines = []
        for copy, outset in enumerate(outsets, 1):
            self.machines[unit.name, copy] = filled(
                Machine(),
                trail=self.trail,
                unit=unit.name,
                copy=copy,
                first_kind=kinds.get(outset.last_task or "", -1),
                first_free=outset.free_from,
                first_count=outset.since,
                calendar=self._calendars.of(unit),
                clean_every=unit.clean_every.batches if unit.clean_every else 0,
                periodic=self.changeovers.periodic(unit),
                operations=[],
                planned=0,
                has_anchored=False,
            )
            machines.append(self.machines[unit.name, copy])
        recipes = {task: self._recipe(unit, mode) for task, mode in unit.modes.items()}
        for task, recipe in recipes.items():
            filled(recipe, kind=kinds[task], machines=machines, transitions=[None] * len(kinds))
            self.tasks[task].append(recipe)
            self.recipes[unit.name, task] = recipe
        for (before, task), change in unit.changes.items():
            recipe = recipes[task]
            transition = self.changeovers.transition(unit, self._possible(unit, task, change))
            recipe.transitions[kinds[before]] = transition
            if transition.run_batches:
                recipe.needs_run = recipe.needs_run or not transition.setups
                if not recipe.usual_run or recipe.usual_run.run_batches < transition.run_batches:
                    recipe.usual_run = transition

    def _possible(self, unit: Unit, task: str, change: Change) -> Change:
        """The change without its quality run, if so many batches cannot run back to back."""
        if change.quality is None:
            return change
        most = (
            1 if (task, task) in unit.changes else self.plant.periods // unit.modes[task].duration
        )
        if unit.clean_every:
            most = min(most, unit.clean_every.batches)
        return change if change.quality.batches <= most else change._replace(quality=None)

    def _recipe(self, unit: Unit, mode: Mode) -> Recipe:
        weights, calendar = self.plant.weights, self._calendars.of(unit, mode.when_closed)
        largest = mode.max_batch
        if mode.lengths:  # a full batch may fit into no shift
            longest = self._calendars.longest_work(calendar)
            largest = max((size for span, size in mode.lengths if span <= longest), default=largest)
        lags = [f.delay - (0 if f.at is None else mode.duration - f.at) for f in mode.outputs]
        return filled(
            Recipe(),
            task=mode.task,
            key=crc32(f"{mode.unit} {mode.task}".encode()),
            calendar=calendar,
            duration=mode.periods_for(largest),
            shortest=mode.duration,
            longest=mode.longest,
            sizes=[size * (1 + 1e-12) for _, size in mode.lengths],
            tail=max([0, *lags]),
            max_wait=mode.max_wait,
            min_batch=mode.min_batch,
            max_batch=largest,
            multiple=mode.batch_multiple,
            floor=mode.min_batch,
            clean_floor=mode.min_batch,
            fixed_cost=mode.fixed_cost * weights.running_cost + weights.batches,
            variable_cost=mode.variable_cost * weights.running_cost,
            timed=any(flow.at is not None for flow in mode.outputs),
            usual_run=None,
            needs_run=False,
            inputs=self.supplies.streams(mode.inputs, mode.unit, output=False),
            outputs=self.supplies.streams(mode.outputs, mode.unit, output=True),
            claims=self.supplies.claims(mode.uses),
            old_starts=self.supplies.profile() if self._move_cost else None,
        )
