// Each order, how it fares, and why.

import { badge, card, h, say } from "../kit/dom.js";
import { EPSILON, figure, measured } from "../kit/figures.js";
import { Table } from "../kit/table.js";
import { byName } from "../plan.js";

/** The plant's orders with what became of them. */
export function ordersOf({ plant, result }) {
  const outcomes = byName(result.orders ?? []);
  return plant.orders.map((order) => {
    const outcome = outcomes.get(order.name);
    return {
      ...order,
      ...outcome,
      isLate: outcome?.late_by > EPSILON,
      isShort: outcome?.short > EPSILON,
    };
  });
}

export function orderCounts(plan) {
  const due = ordersOf(plan).filter((order) => !order.optional);
  const [late, short] = ["isLate", "isShort"].map(
    (fault) => due.filter((order) => order[fault]).length,
  );
  return {
    due: due.length,
    kept: due.filter((order) => !order.isLate && !order.isShort).length,
    late,
    short,
  };
}

export function orderOutcome(order, clock) {
  if (order.optional) return badge("Due after the horizon", "plain");
  if (!order.isLate && !order.isShort) return badge("On time", "good");
  return [
    order.isShort && badge(`${measured(order.short, order.uom)} short`, "bad"),
    order.isLate && badge(`${clock.lasting(order.late_by)} late`, "warn"),
  ];
}

const trouble = (order) => 2 * order.isShort + Number(order.isLate);

function quantity(title, key) {
  const show = (order) => measured(order[key], order.uom);
  return { title, value: (order) => order[key], show, numeric: true };
}

export class Orders {
  constructor(clock, signal) {
    const due = (order) => (order.optional ? "later" : clock.at(order.due));
    this.table = new Table(
      [
        { title: "Order", value: (order) => order.name },
        { title: "Material", value: (order) => order.material },
        { title: "Due", value: (order) => order.due, show: due, numeric: true },
        quantity("Amount", "amount"),
        quantity("Shipped", "shipped"),
        { title: "Outcome", value: trouble, show: (order) => orderOutcome(order, clock) },
        { title: "Reason", value: (order) => order.reason },
      ],
      signal,
    );
    this.counts = h("span.hint");
    this.element = card("Orders", this.counts, this.table.element);
  }

  show(plan) {
    const { kept, late, short } = orderCounts(plan);
    this.element.hidden = plan.plant.orders.length === 0;
    const waiting =
      late + short > 0 && !plan.result.stopped_by ? ". Reasons follow when the search ends." : "";
    say(
      this.counts,
      `${figure(kept)} on time, ${figure(late)} late, ${figure(short)} short${waiting}`,
    );
    this.table.show(ordersOf(plan).sort((a, b) => trouble(b) - trouble(a) || a.due - b.due));
  }
}
