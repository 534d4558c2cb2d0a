// What a planner asks first: how the orders fare, what the plan is worth, and how sure that is.

import { badge, fill, h, linkButton, refill, say } from "../kit/dom.js";
import { figure, percent } from "../kit/figures.js";
import { MEANINGS, objectiveName, ownWorth, worthText } from "../objectives.js";
import { orderChip, orderCounts, trouble, worstFirst } from "./orders.js";

const MOST_NAMED = 4;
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
  if (status === "unknown" && plan) return "The warnings below say which.";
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

export function tile(label, value, { about, tone, note } = {}) {
  return h(
    "div",
    { title: about, class: tone },
    h("dt", null, label),
    h("dd", null, value),
    note && h("dd.hint", null, note),
  );
}

export class Summary {
  /** The orders of the plan that this one replaces, by name, if they are known. */
  before = null;

  /** `onOrder` is told of an order that is pressed, and `onMore` that all are wanted. */
  constructor(onOrder, onMore) {
    Object.assign(this, { onOrder, onMore, plan: null });
    [this.status, this.sentence, this.tiles] = [h("span"), h("span"), h("dl.tiles")];
    [this.troubled, this.offer] = [h("p.chips"), h("div.tools.on-screen")];
    this.element = h(
      "section.card.summary",
      { "aria-label": "Summary" },
      this.tiles,
      this.troubled,
      h("p.verdict", null, this.status, this.sentence),
      this.offer,
    );
  }

  show(plan) {
    const { plant, clock } = (this.plan = plan);
    const worth = worthText(ownWorth(plan), plant, clock);
    fill(
      this.tiles,
      this.orderTiles(plan),
      tile(objectiveName(plant.objective), worth, {
        about: MEANINGS[plant.objective],
        tone: "worth",
      }),
      tile("Batches", figure(plan.batches.length), { tone: "minor" }),
      tile("Cleanings", figure(plan.cleanings.length), { tone: "minor" }),
      tile("Quality runs", figure(plan.runs.length), {
        about: "Each one takes the place of a cleaning.",
        tone: "minor",
      }),
    );
    const troubled = worstFirst(plan).filter(trouble);
    const left = troubled.length - MOST_NAMED;
    refill(
      this.troubled,
      troubled.slice(0, MOST_NAMED).map((order) => orderChip(order, clock, this.onOrder)),
      left > 0 && linkButton(`and ${figure(left)} more`, this.onMore, "more"),
    );
  }

  orderTiles(plan) {
    const { due, kept, late, short } = orderCounts(plan);
    const old = this.before && orderCounts({ orders: this.before });
    const faults = (label, count, was, tone) =>
      tile(label, figure(count), {
        tone: `count ${count ? tone : "none"}`,
        note: old && was !== count && `was ${figure(was)}`,
      });
    return (
      due > 0 && [
        tile("Orders on time", [figure(kept), h("small", null, ` of ${figure(due)}`)], {
          tone: `count ${kept ? "good" : "none"}`,
        }),
        faults("Late", late, old?.late, "warn"),
        faults("Short", short, old?.short, "bad"),
      ]
    );
  }

  /** `now` is a job or a result. */
  showState(now) {
    // Only a schedule that was edited by hand can be there and yet be no solution.
    const isBroken = now.status === "unknown" && this.plan;
    const status = isBroken ? badge("Breaks a rule", "bad") : statusBadge(now.status);
    fill(this.status, (now.state !== "running" || now.objective !== null) && status);
    say(this.sentence, verdict(now, this.plan));
  }
}
