// A result joined to its plant: a lane for each copy of a unit, with all that happens on it.

import { Clock } from "./kit/clock.js";
import { EPSILON } from "./kit/figures.js";

export const CHANGES = ["moved", "added", "dropped", "resized", "ruled out"];

export function byName(rows, key = "name") {
  return new Map(rows.map((row) => [row[key], row]));
}

export function startKey(unit, copy, start) {
  return JSON.stringify([unit, copy, Math.round(start * 1e4)]);
}

/** The labels of a result's materials, units or tasks, by name. */
function labelled(rows = []) {
  return new Map(rows.map(({ name, labels }) => [name, labels]));
}

export function arrange(plant, result) {
  const units = new Map(plant.units.map((unit) => [unit.name, lanesOf(unit)]));
  const laneOf = (row) => units.get(row.unit)?.[row.copy - 1];
  const tasks = byName(plant.tasks);
  const pins = new Set(plant.pins.map((pin) => startKey(...pin)));
  const inOrder = (a, b) => a.start - b.start || a.end - b.end;
  const changed = byName(changesOf(result), "id");
  const batchOf = (row) => ({
    ...{ done: row.end, pauses: [], arrivals: [], orders: [], fed_by: [] },
    pinned: pins.has(startKey(row.unit, row.copy, row.start)),
    ...row,
    kind: "batch",
    lane: laneOf(row),
    mode: laneOf(row)?.modes.get(row.task),
    product: tasks.get(row.task)?.product,
    family: tasks.get(row.task)?.family ?? "No family",
  });

  const batches = (result.batches ?? []).toSorted(inOrder).map(batchOf);
  for (const batch of batches) {
    batch.change = batch.id && changed.get(batch.id);
    batch.lane.items.push(batch);
    if (batch.origin) laneOf(batch.origin).vacated.push(batch.origin);
  }
  for (const row of changesOf(result).filter(({ how }) => how !== "added")) {
    const old = { ...batchOf({ ...row, ...row.was }), kind: "old", change: row };
    old.lane?.old.push(old);
  }
  const cleanings = (result.cleanings ?? []).map((row) => ({
    ...row,
    kind: "cleaning",
    lane: laneOf(row),
  }));
  for (const cleaning of cleanings) cleaning.lane.items.push(cleaning);
  const runs = (result.quality_runs ?? [])
    .toSorted(inOrder)
    .map((row) => qualityRun(row, laneOf(row)));
  const lanes = [...units.values()].flat();
  for (const lane of lanes) lane.items.sort(inOrder);
  return {
    ...{ plant, result, lanes, batches, cleanings, runs },
    clock: new Clock(plant.time),
    byId: byName(batches, "id"),
    orders: ordersOf(plant, result),
    materialLabels: labelled(result.materials),
    unitLabels: labelled(result.units),
  };
}

/** What a replan did to the old plan's batches, each with `how`. */
export function changesOf({ changes }) {
  if (!changes) return [];
  const lost = (changes.ruled_out ?? []).filter(({ table }) => table === "batches");
  const lists = { ...changes, "ruled out": lost };
  return CHANGES.flatMap((how) => lists[how].map((row) => ({ ...row, how })));
}

/** An order's row of a result, with whether it is late and whether it is short. */
export function fared(order) {
  return { ...order, isLate: order.late_by > EPSILON, isShort: order.short > EPSILON };
}

function ordersOf(plant, result) {
  const outcomes = byName(result.orders ?? []);
  return byName(plant.orders.map((order) => fared({ ...order, ...outcomes.get(order.name) })));
}

function lanesOf(unit) {
  const modes = byName(unit.modes, "task");
  return Array.from({ length: unit.count }, (_, index) => {
    const name = unit.count > 1 ? `${unit.name} #${index + 1}` : unit.name;
    const lane = { name, unit, modes, copy: index + 1, runs: [], old: [], vacated: [] };
    lane.items = unit.down.map(([start, end]) => ({ kind: "downtime", lane, start, end }));
    return lane;
  });
}

/** The run with its batches, and for each the volume that the residue has spread into by then. */
function qualityRun(row, lane) {
  const within = (item) => item.start > row.start - EPSILON && item.end < row.end + EPSILON;
  const members = lane.items.filter((item) => item.kind === "batch" && within(item));
  const dilution = lane.unit.dilutions.find(({ from, to }) => from === row.from && to === row.to);
  const run = {
    ...row,
    kind: "run",
    lane,
    members,
    residue: dilution?.residue,
    limit: dilution?.limit,
  };
  let volume = 0;
  for (const batch of members) {
    volume += batch.size;
    Object.assign(batch, { run, blended: volume });
  }
  lane.runs.push(run);
  return run;
}
