// What is selected in the chart: a batch with the orders that it serves, or an order.

import { button, h, labelList, refill } from "../kit/dom.js";
import { counted, figure, measured, percent } from "../kit/figures.js";
import { batchNotes } from "../timeline/details.js";
import { colourSwatch } from "../timeline/legend.js";
import { orderChip, orderOutcome } from "./orders.js";

const joined = (parts) => parts.filter(Boolean).join(" · ");

export class Inspector {
  /** `onOrder` is told of an order that is pressed, and `onClose` that nothing is wanted. */
  constructor(selection, colours, onOrder, onClose) {
    Object.assign(this, { selection, colours, onOrder });
    this.about = h("div.about", { role: "status" });
    this.actions = h("div.tools");
    const close = button("×", onClose, {
      class: "quiet close",
      "aria-label": "Clear the selection",
    });
    const onkeydown = ({ key }) => key === "Escape" && onClose();
    const attributes = { "aria-label": "Selection", hidden: true, onkeydown };
    this.element = h("section.inspector", attributes, this.about, this.actions, close);
    selection.addEventListener("change", () => this.draw());
  }

  draw() {
    const { batch, order, isMade } = this.selection;
    this.element.hidden = !isMade;
    refill(this.about, batch && this.ofBatch(batch), order && this.ofOrder(order));
  }

  ofBatch(batch) {
    const { plan, litBatches } = this.selection;
    const { clock } = plan;
    const place = [
      batch.lane.name,
      clock.between(batch.start, batch.end),
      `size ${figure(batch.size)}`,
      litBatches.size > 1 && `in a chain of ${figure(litBatches.size)} batches`,
    ];
    const notes = Object.fromEntries(batchNotes(batch, clock));
    const labels = { ...plan.materialLabels.get(batch.product), ...batch.labels };
    const chips = batch.orders.map(({ order, share }) => {
      const part = share < 0.995 && percent(Number(share.toFixed(2)));
      return orderChip(plan.orders.get(order), clock, this.onOrder, part);
    });
    return [
      h(
        "p",
        null,
        h("b", null, colourSwatch(this.colours.of(batch)), batch.task),
        h("code", null, batch.id),
        h("span.hint", null, joined(place)),
      ),
      h("p", null, labelList(notes), labelList(labels)),
      plan.orders.size > 0 &&
        h("p.chips", null, h("small", null, chips.length ? "For" : "For no order"), chips),
    ];
  }

  ofOrder(order) {
    const { clock } = this.selection.plan;
    const about = [
      `${measured(order.amount, order.uom)} of ${order.material}`,
      !order.optional && `due ${clock.at(order.due)}`,
      order.shipped > 0 && `last shipped ${clock.at(order.shipped_at)}`,
      order.batches?.length > 0
        ? `made in ${counted(order.batches.length, "batch", "batches")}`
        : order.shipped > 0 && "from stock",
    ];
    const title = h("b", null, order.name);
    return [
      h("p", null, title, orderOutcome(order, clock), h("span.hint", null, joined(about))),
      h("p", null, labelList(order.labels)),
      h("p", null, order.reason),
    ];
  }
}
