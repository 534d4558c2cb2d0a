// Two jobs side by side, live: their figures, their schedules and their orders.

import { Clock } from "../../view/kit/clock.js";
import { card, fill, h, refill } from "../../view/kit/dom.js";
import { arrange } from "../../view/plan.js";
import { follow } from "../job/follow.js";
import { nameOf, sentAt } from "../labels.js";
import { figuresTable, ordersTable } from "./tables.js";
import { TwoSchedules } from "./schedules.js";

/** What follows a job's name, to tell it from a namesake. */
function markOf({ job, plant }, { job: other, plant: old }) {
  if (nameOf(job) !== nameOf(other)) return "";
  if (job.parent === other.id && plant.time.start !== old.time.start)
    return ` (rolled on to ${new Clock(plant.time).at(0)})`;
  if (job.parent === other.id) return ` (replan from ${new Clock(plant.time).at(plant.now)})`;
  if (other.parent === job.id) return " (old plan)";
  return sentAt(job) === sentAt(other) ? ` (job ${job.id.slice(0, 8)})` : ` (sent ${sentAt(job)})`;
}

export function comparePage(main, signal, ...ids) {
  const sides = [null, null];
  const [figures, charts, orders] = [h("div.table"), h("div"), h("div")];
  let schedules = null;
  document.title = "Compare · Batchwright";
  const swap = h("a", { href: `#/compare/${ids[1]}/${ids[0]}` }, "Swap A and B");
  fill(
    main,
    h("header.title", null, h("h1", null, "Side by side"), swap),
    card("Figures", null, figures),
    charts,
    orders,
  );

  const onNews = (index, { job, plant, result, fresh }) => {
    const planned = fresh && result.objective !== null;
    const plan = planned ? arrange(plant, result) : sides[index]?.plan;
    sides[index] = { letter: "AB"[index], job, plant, plan };
    if (sides.includes(null)) return;
    sides.forEach((side, at) => (side.mark = markOf(side, sides[1 - at])));
    refill(figures, figuresTable(sides));
    if (schedules && !planned) return;
    if (!schedules) fill(charts, (schedules = new TwoSchedules(sides, signal)).element);
    schedules.show(sides);
    fill(orders, ordersTable(sides));
  };
  return Promise.all(ids.map((id, index) => follow(id, signal, (news) => onNews(index, news))));
}
