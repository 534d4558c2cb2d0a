// A draft as the API takes it: pins and orders in the problem, and the rest as actuals.

import { byName, startKey } from "../../view/plan.js";
import { samePlace } from "./sketch.js";

const sameKey = ({ unit, copy, task, start }) => JSON.stringify([unit, copy ?? 1, task, start]);

/** `problem` with the draft's pins and orders. `own` is the job's, where `problem` is another. */
export function withEdits(draft, problem, own = problem) {
  const { byId, plant } = draft.plan;
  const touched = [...draft.of("pin"), ...draft.of("unpin")].map(({ id }) => byId.get(id));
  const left = new Set(touched.map(({ unit, copy, start }) => startKey(unit, copy, start)));
  // The plant lists the job's pins in the same order, with each start as a number.
  const lifted = (own.pinned ?? []).filter((_, index) => left.has(startKey(...plant.pins[index])));
  const gone = new Set(lifted.map(sameKey));
  const pinned = [
    ...(problem.pinned ?? []).filter((pin) => !gone.has(sameKey(pin))),
    ...draft.of("pin").map(({ kind, ...pin }) => ({ ...pin, task: byId.get(pin.id).task })),
  ];
  const orders = [...(problem.orders ?? []), ...draft.of("order").map(({ order }) => order)];
  return { ...problem, pinned, orders };
}

/** The draft's reports as they stand at `now`, laid over those that came in a file. */
export function actualsOf(draft, now, filed = {}) {
  const { byId } = draft.plan;
  // A batch that is moved did not run where it was, even if that time has passed.
  const passed = draft.of("pin").filter((pin) => {
    const planned = byId.get(pin.id);
    return planned.start < now && !samePlace(pin, planned);
  });
  const lastOfEach = (rows, key) => [...byName(rows, key).values()];
  const batches = [
    ...(filed.batches ?? []),
    ...passed.map(({ id }) => ({ id, skipped: true })),
    ...draft.of("report").map(({ id, actual }) => ({ id, ...actual })),
  ];
  const counts = draft.of("count").map(({ material, amount }) => ({ material, amount }));
  const isRecounted = (row) => counts.some(({ material }) => material === row.material);
  const stock = [...(filed.stock ?? []).filter((row) => !isRecounted(row)), ...counts];
  return batches.length + stock.length > 0
    ? { batches: lastOfEach(batches, "id"), stock }
    : undefined;
}
