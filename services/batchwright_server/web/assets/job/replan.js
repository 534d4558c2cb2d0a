// Planning on from a job's schedule, after a breakdown or with a changed problem.

import { h, select } from "../../view/kit/dom.js";
import { post } from "../api.js";
import { field, openDialog } from "../forms.js";
import { Revision, addDowntime } from "./revision.js";
import { timeField } from "./times.js";

/** The present, if the plan covers it. */
function suggestedNow({ clock, plant }) {
  const present = clock.dated ? clock.timeOf(Date.now()) : 0;
  return Math.max(
    present < clock.horizon ? Math.ceil(present / clock.step) * clock.step : 0,
    plant.now ?? 0,
  );
}

/** It begins at `now`, until the planner gives it a start of its own. */
function breakdownFields(plan, now) {
  const { clock, plant } = plan;
  const from = timeField(clock, "Down from", suggestedNow(plan));
  const to = timeField(clock, "Down until", clock.horizon);
  const follow = () => from.copy(now);
  now.element.addEventListener("input", follow);
  from.element.addEventListener("input", () => now.element.removeEventListener("input", follow));
  const period = h("fieldset.pair", { hidden: true, disabled: true }, from.element, to.element);
  const units = plant.units.map(({ name, count }) => [
    name,
    count > 1 ? `${name} (all ${count} copies)` : name,
  ]);
  const onchange = () => (period.hidden = period.disabled = !unit.value);
  const unit = select([["", "None"], ...units], { onchange });
  const copies = plant.units.some(({ count }) => count > 1)
    ? " Every copy of the unit goes down."
    : "";
  const hint = `A batch that has begun on it must end first.${copies}`;
  return {
    fields: [field("A unit goes down", unit, hint), period],
    read: () => unit.value && { unit: unit.value, from: from.read(), to: to.read() },
  };
}

export function openReplan(job, plan) {
  const now = timeField(
    plan.clock,
    `Now (${plan.clock.caption})`,
    suggestedNow(plan),
    "What began before this stays as it was. The rest is planned anew.",
  );
  const breakdown = breakdownFields(plan, now);
  const revision = new Revision(job, plan.clock);
  const moveCost = h("input", { type: "number", min: 0, step: "any", value: 0, required: true });
  const limit = h("input", {
    type: "number",
    min: 0,
    step: "any",
    value: job.time_limit,
    required: true,
  });

  async function changedProblem() {
    const down = breakdown.read();
    if (!down && !revision.isGiven) return undefined;
    const problem = await revision.problem();
    if (down) addDowntime(problem, down);
    return problem;
  }

  openDialog({
    title: "Replan",
    content: [
      now.element,
      breakdown.fields,
      revision.fields,
      h(
        "div.pair",
        null,
        field("Cost of moving a batch", moveCost, "Higher keeps more of the old plan."),
        field("Time limit (seconds)", limit),
      ),
    ],
    confirm: "Start the replan",
    failure: "The replan was not accepted",
    act: async () => {
      const json = {
        now: now.read(),
        move_cost: moveCost.valueAsNumber,
        problem: await changedProblem(),
      };
      const made = await post(`v1/jobs/${job.id}/replan`, {
        json,
        query: [["time_limit", limit.value]],
      });
      location.hash = `#/jobs/${made.id}`;
    },
  });
}
