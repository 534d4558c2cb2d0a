// What there is to say about a batch, a cleaning, a quality run or downtime.

import { counted, figure, percent, share } from "../kit/figures.js";

/** A periodic cleaning serves no change. */
export function change({ from, to }) {
  return from && to && from !== to ? `${from} → ${to}` : "";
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
    case "old":
      return [`${item.task} in the old plan`, [...where, ["Now", fateOf(item.change, clock)]]];
    case "cleaning":
      return [item.cleaning ?? "Cleaning", [...where, ["Change", change(item)]]];
    case "run":
      return ["Quality run", [...where, ["Change", change(item)], ...runFacts(item)]];
    default:
      return ["Downtime", where];
  }
}

const placeOf = ({ size, unit, start }, clock) =>
  `${figure(size)} on ${unit} at ${clock.at(start)}`;

function fateOf(row, clock) {
  return row.was ? placeOf(row, clock) : [row.how, row.reason].filter(Boolean).join(": ");
}

/** What is not plain from a batch's place and size. */
export function batchNotes(batch, clock) {
  const { run, change: replanned, origin } = batch;
  const pauses = batch.pauses.map((each) => clock.between(...each));
  const lost = batch.yield === 0 ? "scrapped" : percent(batch.yield);
  return [
    ["Pauses", pauses.length > 2 ? `${pauses.length} times, while closed` : pauses.join("; ")],
    ["Waits", batch.done < batch.end && `${clock.lasting(batch.end - batch.done)} in the unit`],
    [
      "Overruns",
      batch.overruns_from < batch.end && `by ${clock.lasting(batch.end - batch.overruns_from)}`,
    ],
    [
      "Yield",
      batch.skipped ? "it did not run" : batch.yield !== undefined && batch.yield !== 1 && lost,
    ],
    ...batch.arrivals.map(([material, at]) => ["Reaches stock", `${material} at ${clock.at(at)}`]),
    ["Pinned", batch.pinned && (batch.start < 0 ? "already running" : "yes")],
    origin && ["Moved from", `${origin.unit} at ${clock.at(origin.start)}`],
    replanned && ["Old plan", replanned.was ? placeOf(replanned.was, clock) : "not in it"],
    run && [
      "Quality run",
      `batch ${run.members.indexOf(batch) + 1} of ${run.batches}, after ${run.from}`,
    ],
    run?.limit && batch.blended > 0 && ["Impurity", impurity(run, batch.blended)],
  ].filter((note) => note?.[1]);
}

function batchFacts(batch, clock) {
  const names = batch.orders.map(({ order }) => order);
  const more = names.length > 4 ? ` and ${names.length - 4} more` : "";
  return [
    ["Size", `${figure(batch.size)} of at most ${figure(batch.mode.max_batch)}`],
    ["Product", batch.product],
    ["For", names.slice(0, 4).join(", ") + more],
    ...batchNotes(batch, clock),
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
