// The batch or the order that is selected, and the batches and orders that it lights.

/** The ids that can be reached from one by following `links`. */
function reached(id, links) {
  const found = new Set([id]);
  for (const each of found) for (const next of links(each)) found.add(next);
  return found;
}

/** The batches that feed a batch, those that it feeds, and so on to both ends. */
function chainOf({ id }, plan) {
  const links = plan.batches.flatMap((to) => to.fed_by.map((from) => ({ from, to: to.id })));
  const feeds = Map.groupBy(links, ({ from }) => from);
  return new Set([
    ...reached(id, (each) => plan.byId.get(each)?.fed_by ?? []),
    ...reached(id, (each) => (feeds.get(each) ?? []).map(({ to }) => to)),
  ]);
}

export class Selection extends EventTarget {
  batch = null;
  order = null;
  litBatches = new Set();
  litOrders = new Set();

  /** The same thing stays selected in a new plan, if that has it. */
  follow(plan) {
    const batch = this.batch && plan.byId.get(this.batch.id);
    this.plan = plan;
    this.set(batch?.task === this.batch?.task && batch, plan.orders.get(this.order?.name));
  }

  ofBatch(id) {
    this.set(this.plan.byId.get(id), null);
  }

  ofOrder(name) {
    this.set(null, this.plan.orders.get(name));
  }

  clear() {
    if (this.isMade) this.set(null, null);
  }

  set(batch, order) {
    Object.assign(this, { batch: batch || null, order: order || null });
    this.litBatches = batch ? chainOf(batch, this.plan) : new Set(order?.batches);
    this.litOrders = new Set(
      batch ? batch.orders.map((each) => each.order) : order && [order.name],
    );
    this.dispatchEvent(new Event("change"));
  }

  get isMade() {
    return Boolean(this.batch || this.order);
  }

  fades(batch) {
    return this.isMade && !this.litBatches.has(batch.id);
  }
}
