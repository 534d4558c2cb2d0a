// The objectives as people read them.

import { NONE, figure, titled } from "./kit/figures.js";

const NAMES = { lateness: "Weighted lateness", batches: "Batches needed" };
const TIMED = ["makespan", "changeover_time", "lateness"];
export const MEANINGS = {
  lateness: "For each order: its priority, times the share that is late, times how late.",
  changeover_time: "The time that cleanings take, on all units together.",
};

export function objectiveName(objective) {
  return NAMES[objective] ?? titled(objective);
}

export function worthText(value, { objective }, clock) {
  if (value === null || value === undefined) return NONE;
  return TIMED.includes(objective) ? clock.lasting(value) : figure(value);
}

/** A plan's objective without a replan's charge for moves, which nobody pays. */
export function ownWorth({ plant, result }) {
  return result.objective + (plant.maximises ? 1 : -1) * (result.totals.move_cost ?? 0);
}
