// What there is to say about a batch, a cleaning, a quality run or downtime.

import { counted, figure, share } from "../kit/figures.js";

export function change({ from, to }) {
  return `${from} → ${to}`;
}

/** A title and its facts. */
export function detailsOf(item, clock) {
  const where = [
    ["Unit", item.lane.name],
    ["When", clock.between(item.start, item.end)],
  ];
  switch (item.kind) {
    case "batch":
      return [item.task, [...where, ...batchFacts(item, clock)]];
    case "cleaning":
      return [item.cleaning ?? "Cleaning", [...where, ["Change", change(item)]]];
    case "run":
      return ["Quality run", [...where, ["Change", change(item)], ...runFacts(item)]];
    default:
      return ["Downtime", where];
  }
}

function batchFacts(batch, clock) {
  const { run } = batch;
  return [
    ["Size", `${figure(batch.size)} of at most ${figure(batch.mode.max_batch)}`],
    ["Product", batch.product],
    ["Waits", batch.done < batch.end && `${clock.lasting(batch.end - batch.done)} in the unit`],
    ["Pinned", batch.pinned && (batch.start < 0 ? "already running" : "yes")],
    run && [
      "Quality run",
      `batch ${run.members.indexOf(batch) + 1} of ${run.batches}, after ${run.from}`,
    ],
    run?.limit && batch.blended > 0 && ["Impurity", impurity(run, batch.blended)],
  ];
}

export function runFacts(run) {
  return [
    ["Blend", `${figure(run.volume)} in ${counted(run.batches, "batch", "batches")}`],
    ["Impurity", run.limit && impurity(run, run.volume)],
  ];
}

function impurity({ residue, limit }, volume) {
  return `${share(residue / volume, limit)} (limit ${share(limit, limit)})`;
}
