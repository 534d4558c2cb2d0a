// Planning on from a job's schedule: on the same horizon, or rolled on to a new one.

import { h, select } from "../../view/kit/dom.js";
import { ownWorth } from "../../view/objectives.js";
import { get, post, upload } from "../api.js";
import { actualsOf, withEdits } from "../board/documents.js";
import { editText } from "../board/wording.js";
import { ORDER_FILES, field, numberInput, openDialog } from "../forms.js";
import { Revision, addDowntime } from "./revision.js";
import { timeField } from "./times.js";

/** It begins at `now`, until the planner gives it a start of its own. */
function breakdownFields({ clock, plant }, now, start) {
  const from = timeField(clock, "Down from", start);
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
  const copies = plant.units.some(({ count }) => count > 1) ? " Every copy of it goes down." : "";
  const hint = `If a batch is in it, first report when that ends, or that it is scrapped.${copies}`;
  return {
    fields: [field("A unit goes down", unit, hint), period],
    read: () => unit.value && { unit: unit.value, from: from.read(), to: to.read() },
  };
}

/** The job's own, or else a fiftieth of what a batch is worth: enough to stop idle moves. */
function suggestedMoveCost(plan) {
  const each = Math.abs(ownWorth(plan)) / Math.max(plan.batches.length, 1);
  return plan.plant.move_cost || Number(((each || 1) / 50).toPrecision(1));
}

async function filedActuals(job, actuals, now) {
  if (!actuals) return undefined;
  const body = upload({ actuals, now: String(now.read()) });
  return (await post(`web/jobs/${job.id}/actuals`, { body })).actuals;
}

/** The dialog that a replan and a roll share. `complete` adds to the request what is its own. */
function planOn(job, draft, { route, title, confirm, start, hint, fields, complete }) {
  const { plan } = draft;
  const now = timeField(plan.clock, `Now (${plan.clock.caption})`, start, hint);
  const breakdown = breakdownFields(plan, now, start);
  const [moveCost, limit] = [suggestedMoveCost(plan), job.time_limit].map((each) =>
    numberInput(each),
  );
  const edits = draft.changes.map((edit) => h("li", null, editText(edit, plan)));
  const filed = h("input", { type: "file", accept: `${ORDER_FILES},.zip` });
  const about = "Such as this plan's workbook, with what differed filled in.";
  const conflicts = draft.conflicts.map(({ text }) =>
    h("p.fault", null, `Cannot be planned: ${text}`),
  );
  openDialog({
    title,
    content: [
      edits.length > 0 && h("ul.taken", { "aria-label": "Changes from the board" }, edits),
      conflicts,
      now.element,
      breakdown.fields,
      field("Actuals", filed, about),
      fields,
      h(
        "div.pair",
        null,
        field("Cost of moving a batch", moveCost, "Higher keeps more of the old plan."),
        field("Time limit (seconds)", limit),
      ),
    ],
    confirm,
    failure: `The ${route} was not accepted`,
    act: async () => {
      const actuals = actualsOf(draft, now.time(), await filedActuals(job, filed.files[0], now));
      const json = { now: now.read(), move_cost: moveCost.valueAsNumber, actuals };
      Object.assign(json, await complete(await get(`v1/jobs/${job.id}/problem`), now));
      const down = breakdown.read();
      if (down) addDowntime(json.problem, down);
      const query = [["time_limit", limit.value]];
      const made = await post(`v1/jobs/${job.id}/${route}`, { json, query });
      location.hash = `#/jobs/${made.id}`;
    },
  });
}

export function openReplan(job, draft) {
  const revision = new Revision(job, draft.plan.clock);
  planOn(job, draft, {
    route: "replan",
    title: "Replan",
    confirm: "Start the replan",
    start: draft.now,
    hint: "What began before this stays as it was. The rest is planned anew.",
    fields: revision.replanFields,
    complete: async (own) => ({
      problem: withEdits(draft, (await revision.problem()) ?? own, own),
    }),
  });
}

/** The present if the plan has begun, or else the first start of a day that is not before now. */
function nextDay(draft) {
  const { clock } = draft.plan;
  if (draft.find({ kind: "now" }) || draft.present > (draft.plan.plant.now ?? 0)) return draft.now;
  const days = Math.max(Math.ceil(draft.now / clock.day), 1);
  const [time] = clock.dated ? clock.timesAt(clock.wall(0) + days * 86_400_000) : [];
  const next = time ?? days * clock.day;
  return next < clock.horizon ? next : draft.now || clock.onGrid(clock.horizon / 2);
}

export function openRoll(job, draft) {
  const { clock } = draft.plan;
  const [revision, horizon] = [new Revision(job, clock), numberInput(clock.horizon)];
  planOn(job, draft, {
    route: "roll",
    title: "Roll on",
    confirm: "Start the new plan",
    start: nextDay(draft),
    hint: "The new plan starts here, with the stock and the work under way that this one has then.",
    fields: [field(`Length of the new plan (${clock.unit}s)`, horizon), revision.rollFields],
    complete: async (own, now) => {
      const book = (await revision.problem())?.orders;
      // The open orders count their times from the new plan's start.
      const rush = draft
        .of("order")
        .map(({ order }) => ({ ...order, due: order.due - now.time() }));
      const orders = book && [...book, ...rush];
      return { problem: withEdits(draft, own), horizon: horizon.valueAsNumber, orders };
    },
  });
}
