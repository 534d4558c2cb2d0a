// Planning on from a job's schedule, after a breakdown or with a changed problem.

import { h, select } from "../../view/kit/dom.js";
import { get, post, upload } from "../api.js";
import { PROBLEM_FILES, field, openDialog } from "../forms.js";

/** Clock times are sent as typed, and the server reads them in the plant's zone. */
function timeInput(clock, time) {
  const typed = (at) => (clock.dated ? new Date(clock.wall(at)).toISOString().slice(0, 16) : at);
  const kind = clock.dated ? { type: "datetime-local" } : { type: "number", min: 0, step: "any" };
  const element = h("input", { ...kind, value: typed(time), required: true });
  return { element, read: () => (clock.dated ? element.value : element.valueAsNumber) };
}

/** The present, if the plan covers it. */
function suggestedNow({ clock, plant }) {
  const present = clock.dated ? clock.timeOf(Date.now()) : 0;
  return Math.max(
    present < clock.horizon ? Math.ceil(present / clock.step) * clock.step : 0,
    plant.now ?? 0,
  );
}

export function openReplan(job, plan) {
  const { clock, plant } = plan;
  const now = timeInput(clock, suggestedNow(plan));
  const [from, to] = [timeInput(clock, suggestedNow(plan)), timeInput(clock, clock.horizon)];
  const period = h(
    "fieldset.pair",
    { hidden: true, disabled: true },
    field("Down from", from.element),
    field("Down until", to.element),
  );
  const onchange = () => {
    period.hidden = period.disabled = !unit.value;
    from.element.value = now.element.value;
  };
  const unit = select([["", "None"], ...plant.units.map(({ name }) => [name, name])], { onchange });
  const file = h("input", { type: "file", accept: PROBLEM_FILES });
  const moveCost = h("input", { type: "number", min: 0, step: "any", value: 0, required: true });
  const limit = h("input", {
    type: "number",
    min: 0,
    step: "any",
    value: job.time_limit,
    required: true,
  });

  async function changedProblem() {
    const [changed] = file.files;
    if (!changed && !unit.value) return undefined;
    const problem = await (changed
      ? post("web/read", { body: upload({ file: changed }) })
      : get(`v1/jobs/${job.id}/problem`));
    if (!unit.value) return problem;
    // A unit that the changed file lacks is out of use already.
    const broken = problem.units.find(({ name }) => String(name) === unit.value) ?? {};
    broken.downtime = [...(broken.downtime ?? []), { from: from.read(), to: to.read() }];
    return problem;
  }

  openDialog({
    title: "Replan",
    content: [
      field(
        `Now (${clock.caption})`,
        now.element,
        "What began before this stays as it was. The rest is planned anew.",
      ),
      field("A unit goes down", unit, "A batch that has begun on it must end first."),
      period,
      field(
        "Changed problem",
        file,
        "For new orders, stock or recipes. Without it, the problem stays the same.",
      ),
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
