// A result joined to its plant: a lane for each copy of a unit, with all that happens on it.

import { Clock } from "./kit/clock.js";
import { EPSILON } from "./kit/figures.js";

export function byName(rows, key = "name") {
  return new Map(rows.map((row) => [row[key], row]));
}

export function startKey(unit, copy, start) {
  return JSON.stringify([unit, copy, Math.round(start * 1e4)]);
}

export function arrange(plant, result) {
  const units = new Map(plant.units.map((unit) => [unit.name, lanesOf(unit)]));
  const laneOf = (row) => units.get(row.unit)[row.copy - 1];
  const tasks = byName(plant.tasks);
  const pins = new Set(plant.pins.map((pin) => startKey(...pin)));
  const inOrder = (a, b) => a.start - b.start || a.end - b.end;

  const batches = (result.batches ?? []).toSorted(inOrder).map((row) => {
    const lane = laneOf(row);
    const mode = lane.modes.get(row.task);
    const { product, family } = tasks.get(row.task);
    const done = row.start + mode.duration;
    const batch = { ...row, kind: "batch", lane, mode, product, family: family ?? "No family" };
    batch.done = done < row.end - plant.time.step / 2 ? done : row.end;
    batch.pinned = pins.has(startKey(row.unit, row.copy, row.start));
    lane.items.push(batch);
    return batch;
  });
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
  return { plant, result, clock: new Clock(plant.time), lanes, batches, cleanings, runs };
}

function lanesOf(unit) {
  const modes = byName(unit.modes, "task");
  return Array.from({ length: unit.count }, (_, index) => {
    const name = unit.count > 1 ? `${unit.name} #${index + 1}` : unit.name;
    const lane = { name, unit, modes, runs: [] };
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
