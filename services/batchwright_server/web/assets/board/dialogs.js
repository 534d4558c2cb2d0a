// Saying where a batch is to run, how it really went, what is in stock, and what time it is.

import { h, select } from "../../view/kit/dom.js";
import { figure } from "../../view/kit/figures.js";
import { field, numberInput, openDialog, refuse } from "../forms.js";
import { timeField } from "../job/times.js";
import { batchName } from "./wording.js";

const FAILURE = "That cannot be";
const pair = (...fields) => h("div.pair", null, fields);

export function askMove(batch, { clock, lanes }, move) {
  const able = lanes.filter((lane) => lane.modes.has(batch.task));
  const lane = select(able.map(({ name }, index) => [index, name]));
  lane.value = able.indexOf(batch.lane);
  const start = timeField(clock, `Start (${clock.caption})`, batch.start);
  const shown = Number(batch.size.toPrecision(6));
  const size = numberInput(shown);
  openDialog({
    title: `Move ${batchName(batch)}`,
    content: [start.element, pair(field("Unit", lane), field("Size", size))],
    confirm: "Move and pin",
    failure: FAILURE,
    act: () =>
      move({
        lane: able[lane.value],
        start: clock.onGrid(start.time()),
        size: size.valueAsNumber === shown ? batch.size : size.valueAsNumber,
      }),
  });
}

/** Adds to what is reported of a batch. A part that is undefined is as it was planned. */
function report(draft, id, parts) {
  const merged = { ...draft.find({ kind: "report", id })?.actual, ...parts };
  const actual = Object.entries(merged).filter(([, value]) => value !== undefined);
  if (actual.length === 0) draft.drop({ kind: "report", id });
  else draft.put({ kind: "report", id, actual: Object.fromEntries(actual) });
}

export function askOverrun(batch, draft) {
  const { clock, byId } = draft.plan;
  const planned = byId.get(batch.id);
  const end = timeField(clock, "Ends", batch.end, "Or when you expect it to.");
  const start = timeField(clock, "Started", batch.start);
  const about = `It was planned for ${clock.between(planned.start, planned.end)}.`;
  openDialog({
    title: `Overrun of ${batchName(batch)}`,
    content: [h("p", null, about), end.element, start.element],
    confirm: "Report",
    failure: FAILURE,
    act: () => {
      const [from, to] = [clock.onGrid(start.time()), clock.onGrid(end.time(), Math.ceil)];
      if (to <= from) refuse("It must end after it started.");
      const differing = (time, key) => (time === clock.onGrid(planned[key]) ? undefined : time);
      const started = differing(from, "start");
      const ends = started === undefined ? differing(to, "end") : to;
      report(draft, batch.id, { start: started, end: ends, skipped: undefined });
    },
  });
}

export function askScrap(batch, draft) {
  const lost = numberInput(100 - 100 * (batch.yield < 1 ? batch.yield : 0), { max: 100 });
  const onchange = () => (lost.disabled = skipped.checked);
  const skipped = h("input", { type: "checkbox", onchange });
  const hint = `Of a batch of ${figure(batch.size)}. What went into it is used up.`;
  openDialog({
    title: `Scrap of ${batchName(batch)}`,
    content: [
      field("Share that is lost (%)", lost, hint),
      h("label.check", null, skipped, "It did not run at all, and drew nothing"),
    ],
    confirm: "Report",
    failure: FAILURE,
    act: () => {
      const { id } = batch;
      if (skipped.checked) return draft.put({ kind: "report", id, actual: { skipped: true } });
      const share = (100 - lost.valueAsNumber) / 100;
      const asPlanned = share === (draft.plan.byId.get(id).yield ?? 1);
      return report(draft, id, { yield: asPlanned ? undefined : share, skipped: undefined });
    },
  });
}

export function askCount(draft) {
  const material = select(
    draft.plan.plant.materials.map(({ name, uom }) => [name, uom ? `${name} (${uom})` : name]),
  );
  const amount = numberInput("");
  const hint = "All that there is at the now of the replan, before anything leaves.";
  openDialog({
    title: "Stock count",
    content: [field("Material", material), field("Counted", amount, hint)],
    confirm: "Report",
    failure: FAILURE,
    act: () => draft.put({ kind: "count", material: material.value, amount: amount.valueAsNumber }),
  });
}

export function askNow(draft) {
  const { clock } = draft.plan;
  const hint = "What began before this stays as it was. A batch that is reported on has begun.";
  const now = timeField(clock, `Now (${clock.caption})`, draft.now, hint);
  openDialog({
    title: "The time now",
    content: now.element,
    confirm: "Set",
    failure: FAILURE,
    act: () => {
      const time = clock.onGrid(now.time(), Math.ceil);
      if (time < 0 || time > clock.horizon)
        refuse(`The plan covers ${clock.between(0, clock.horizon)}.`);
      draft.put({ kind: "now", time });
    },
  });
}
