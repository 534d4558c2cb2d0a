// The outcome at a glance: a sentence, the main figures, and how the search closed in.

import { badge, fill, h, say } from "../kit/dom.js";
import { NONE, figure, percent, seconds, titled } from "../kit/figures.js";
import { Convergence } from "./convergence.js";
import { orderCounts } from "./orders.js";

const STOPS = {
  gap: "it was close enough to the bound",
  time_limit: "its time was up",
  stall: "it no longer improved",
  user: "it was asked to",
};
const STATUSES = {
  optimal: ["Optimal", "good"],
  feasible: ["Feasible", "good"],
  infeasible: ["Infeasible", "bad"],
  unknown: ["No schedule", "warn"],
};

export function statusBadge(status) {
  return status && badge(...STATUSES[status]);
}

function verdict({ status, objective, gap, stopped_by: stop, state }, plan) {
  if (state === "queued") return "Waiting for a worker.";
  if (state === "cancelled") return "Cancelled before a worker had finished it.";
  if (status === "optimal") {
    return plan?.batches.length === 0
      ? "It is best to run no batch at all."
      : "No better schedule exists.";
  }
  if (status === "infeasible") return "No schedule can meet every requirement.";
  const stopped = STOPS[stop] ? ` The search stopped when ${STOPS[stop]}.` : "";
  if (objective === null) {
    if (state === "running") return "Looking for a first schedule…";
    return `No schedule was found, though one may exist.${stopped}`;
  }
  const near = gap === null || gap > 1 ? "" : ` None can be more than ${percent(gap)} better.`;
  const subject = state === "running" ? "The best schedule so far" : "This schedule";
  const does = plan?.batches.length === 0 ? "runs no batch at all" : "obeys every rule";
  return `${subject} ${does}.${near}${stopped}`;
}

function tile(label, value, about) {
  return h("div", { title: about }, h("dt", null, label), h("dd", null, value));
}

export class Summary {
  constructor(plant, signal) {
    this.plant = plant;
    this.convergence = new Convergence(plant.maximises, signal);
    [this.status, this.sentence, this.tiles] = [h("span"), h("span"), h("dl.tiles")];
    const figures = h("div", null, h("p.verdict", null, this.status, this.sentence), this.tiles);
    this.element = h(
      "section.card.summary",
      { "aria-label": "Summary" },
      figures,
      this.convergence.element,
    );
  }

  /** `now` is a job or a result; `plan` is null until there is a schedule. */
  show(now, points, plan) {
    const { plant } = this;
    const timed = ["makespan", "changeover_time"].includes(plant.objective);
    const worth = timed && plan ? (value) => plan.clock.lasting(value) : figure;
    const orders = plan && orderCounts(plan);
    fill(
      this.status,
      (now.state !== "running" || now.objective !== null) && statusBadge(now.status),
    );
    say(this.sentence, verdict(now, plan));
    fill(
      this.tiles,
      now.status !== "infeasible" && [
        tile(titled(plant.objective), now.objective === null ? NONE : worth(now.objective)),
        tile(
          "Bound",
          now.bound === null ? NONE : worth(now.bound),
          "No schedule can do better than this.",
        ),
        tile("Gap", percent(now.gap), "How much better a schedule could be, at the most."),
      ],
      tile("Solve time", seconds(now.seconds ?? 0)),
      plan && [
        tile("Batches", figure(plan.batches.length)),
        tile("Cleanings", figure(plan.cleanings.length)),
        tile("Quality runs", figure(plan.runs.length), "Each one takes the place of a cleaning."),
        orders.due > 0 && tile("Orders on time", `${figure(orders.kept)} of ${figure(orders.due)}`),
      ],
    );
    this.convergence.show(points);
  }
}
