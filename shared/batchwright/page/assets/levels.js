// Stock, tank contents and resource loads, each as a value at every point of the grid.

import { greatest } from "./kit/figures.js";

function grid({ clock }) {
  const point = (time) => Math.round(time / clock.step);
  return { point, last: point(clock.horizon) };
}

/** The materials that are ever in stock, or should be. */
export function stocks(plan) {
  const levels = new Map(Object.entries(plan.result.stock ?? {}));
  const found = new Map();
  for (const material of plan.plant.materials) {
    const values = levels.get(material.name) ?? [];
    const peak = greatest(values);
    const room = material.capacity === null ? null : material.capacity + material.tank_capacity;
    found.set(material.name, {
      ...{ ...material, values, peak, room, shipments: [], disposals: [] },
      labels: plan.materialLabels.get(material.name),
    });
  }
  for (const shipment of plan.result.shipments ?? []) {
    const { material, due, optional } = plan.orders.get(shipment.order);
    const late = !optional && shipment.at > due + plan.clock.step / 2;
    found.get(material).shipments.push({ ...shipment, late });
  }
  for (const row of plan.result.disposals ?? []) found.get(row.material).disposals.push(row);
  return [...found.values()].filter(
    ({ peak, shipments, disposals, safety_stock: safety }) =>
      peak > 1e-6 || shipments.length || disposals.length || safety > 0,
  );
}

export function tankLevels(plan) {
  const { point, last } = grid(plan);
  const moves = Map.groupBy(plan.result.transfers ?? [], (transfer) => transfer.tank);
  return plan.plant.tanks.map((tank) => {
    const byPoint = Map.groupBy(moves.get(tank.name) ?? [], (transfer) => point(transfer.at));
    const held = new Map(tank.holds);
    const [values, contents] = [[], []];
    for (let at = 0; at <= last; at += 1) {
      for (const { material, amount } of byPoint.get(at) ?? []) {
        held.set(material, (held.get(material) ?? 0) + amount);
      }
      const [material, amount] = [...held].find(([, level]) => level > 1e-5) ?? [null, 0];
      values.push(amount);
      contents.push(material);
    }
    return { ...tank, values, contents, peak: greatest(values) };
  });
}

export function loads({ plant, result }) {
  const taken = new Map(Object.entries(result.loads));
  return plant.resources.map((resource) => {
    const values = taken.get(resource.name);
    return { ...resource, values, peak: greatest(values) };
  });
}
