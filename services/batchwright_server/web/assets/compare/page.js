// Two jobs side by side, live: their figures, their schedules and their orders.

import { card, fill, h, refill } from "../../view/kit/dom.js";
import { arrange } from "../../view/plan.js";
import { follow } from "../job/follow.js";
import { figuresTable, ordersTable } from "./tables.js";
import { TwoSchedules } from "./schedules.js";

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
    refill(figures, figuresTable(sides));
    if (schedules && !planned) return;
    if (!schedules) fill(charts, (schedules = new TwoSchedules(sides, signal)).element);
    schedules.show(sides);
    fill(orders, ordersTable(sides));
  };
  return Promise.all(ids.map((id, index) => follow(id, signal, (news) => onNews(index, news))));
}
