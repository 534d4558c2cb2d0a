// The plan with a draft drawn into it. Nothing makes way: that is the replan's work.

import { arrange } from "../../view/plan.js";

export const samePlace = (a, b) => ["unit", "copy", "start"].every((key) => a[key] === b[key]);

/** Until the server has laid it out, a moved batch is a plain bar as long as its work was. */
function pinnedAt(batch, row, { kind, ...pin }, laidOut) {
  if (samePlace(row, pin) && row.size === pin.size) return { ...row, pinned: true };
  const paused = batch.pauses.reduce((sum, [from, to]) => sum + to - from, 0);
  const { done, pauses, arrivals, ...plain } = row;
  const end = pin.start + batch.done - batch.start - paused;
  const known = laidOut && samePlace(laidOut, pin) && laidOut.size === pin.size && laidOut;
  return { ...plain, ...pin, end, ...known, pinned: true, origin: row };
}

function reported(row, actual) {
  const shift = (actual.start ?? row.start) - row.start;
  const end = actual.end ?? row.end + shift;
  if (shift === 0 && end === row.end) return { ...row, ...actual };
  const { done, pauses, arrivals, ...plain } = row;
  return {
    ...plain,
    ...(pauses && shift === 0 && { pauses: pauses.filter(([, to]) => to <= end) }),
    ...actual,
    end,
    overruns_from: (row.overruns_from ?? done ?? row.end) + shift,
  };
}

/** `trial` is the server's last word on the draft, if there is one. */
export function sketch(draft, trial) {
  const { plant, result, byId } = draft.plan;
  const edits = Map.groupBy(draft.edits, ({ id }) => id);
  const apply = (row, edit) => {
    if (edit.kind === "report") return reported(row, edit.actual);
    if (edit.kind === "unpin") return { ...row, pinned: false };
    const laidOut = trial?.batches.find(({ id }) => id === row.id);
    const fault = trial?.conflicts.some(({ id }) => id === row.id);
    return { ...pinnedAt(byId.get(row.id), row, edit, laidOut), fault };
  };
  const batches = result.batches.map((row) => (edits.get(row.id) ?? []).reduce(apply, row));
  const frozen = Math.max(plant.frozen_until, draft.now);
  return arrange({ ...plant, frozen_until: frozen }, { ...result, batches });
}
