// Each order, how it fares, and why.

import { badge, button, card, h, linkButton, say } from "../kit/dom.js";
import { figure, measured } from "../kit/figures.js";
import { Table } from "../kit/table.js";

export const trouble = (order) => 2 * order.isShort + Number(order.isLate);

/** Short orders, then late ones, then the rest, each by when they are due. */
export function worstFirst(plan) {
  return [...plan.orders.values()].sort((a, b) => trouble(b) - trouble(a) || a.due - b.due);
}

export function orderCounts(plan) {
  const due = [...plan.orders.values()].filter((order) => !order.optional);
  const count = (test) => due.filter(test).length;
  return {
    due: due.length,
    kept: count((order) => !trouble(order)),
    late: count((order) => order.isLate),
    short: count((order) => order.isShort),
  };
}

export function orderOutcome(order, clock) {
  if (order.optional) return badge("Due after the horizon", "plain");
  if (!trouble(order)) return badge("On time", "good");
  return [
    order.isShort && badge(`${measured(order.short, order.uom)} short`, "bad"),
    order.isLate && badge(`${clock.lasting(order.late_by)} late`, "warn"),
  ];
}

/** An order's name and outcome, as a button that tells `onOrder`. */
export function orderChip(order, clock, onOrder, note) {
  const label = [
    order.name,
    " ",
    note && [h("small", null, note), " "],
    orderOutcome(order, clock),
  ];
  return button(label, () => onOrder(order.name), { class: "chip", "data-key": order.name });
}

function quantity(title, key) {
  const show = (order) => measured(order[key], order.uom);
  return { title, value: (order) => order[key], show, numeric: true };
}

function labelColumns(orders) {
  const labels = new Map(orders.map((each) => [each, new Map(Object.entries(each.labels ?? {}))]));
  const names = new Set([...labels.values()].flatMap((each) => [...each.keys()]));
  return [...names].map((title) => ({ title, value: (order) => labels.get(order)?.get(title) }));
}

export class Orders {
  /** The orders of the plan that this one replaces, by name, if they are known. */
  before = null;

  constructor(selection, onOrder, signal) {
    this.onOrder = onOrder;
    this.table = new Table([], signal);
    this.table.isLit = (order) => selection.litOrders.has(order.name);
    this.table.element.classList.add("stacks");
    this.counts = h("span.hint");
    this.element = card("Orders", this.counts, this.table.element);
    selection.addEventListener("change", () => this.table.draw());
  }

  show(plan) {
    const [{ kept, late, short }, orders] = [orderCounts(plan), worstFirst(plan)];
    this.element.hidden = orders.length === 0;
    const waiting =
      late + short > 0 && !plan.result.stopped_by ? ". Reasons follow when the search ends." : "";
    say(
      this.counts,
      `${figure(kept)} on time, ${figure(late)} late, ${figure(short)} short${waiting}`,
    );
    this.table.show(orders, this.columns(orders, plan.clock).flat().filter(Boolean));
  }

  columns(orders, clock) {
    const name = (order) => linkButton(order.name, () => this.onOrder(order.name), order.name);
    const due = (order) => (order.optional ? "later" : clock.at(order.due));
    const was = (order) => {
      const old = this.before.get(order.name);
      if (!old) return "not ordered";
      const isSame = ["short", "late_by"].every((key) => figure(old[key]) === figure(order[key]));
      return isSame ? "" : orderOutcome(old, clock);
    };
    return [
      { title: "Order", value: (order) => order.name, show: name },
      { title: "Outcome", value: trouble, show: (order) => orderOutcome(order, clock) },
      this.before && { title: "Old plan", value: (order) => Number(!was(order)), show: was },
      { title: "Material", value: (order) => order.material },
      { title: "Due", value: (order) => order.due, show: due, numeric: true },
      quantity("Amount", "amount"),
      quantity("Shipped", "shipped"),
      labelColumns(orders),
      orders.some(({ reason }) => reason) && { title: "Reason", value: (order) => order.reason },
    ];
  }
}
