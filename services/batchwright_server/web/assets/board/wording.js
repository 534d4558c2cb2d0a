// Each edit of a draft, in a few words.

import { figure, measured, percent } from "../../view/kit/figures.js";
import { samePlace } from "./sketch.js";

export const batchName = ({ task, id }) => `${task} ${id}`;

function report({ start, end, yield: share, skipped }, clock) {
  if (skipped) return "did not run";
  const said = [
    start !== undefined && `started ${clock.at(start)}`,
    end !== undefined && `ends ${clock.at(end)}`,
    share !== undefined && (share === 0 ? "is scrapped" : `yields ${percent(share)}`),
  ];
  return said.filter(Boolean).join(", ");
}

function pin(edit, batch, { lanes, clock }) {
  const size = edit.size === batch.size ? "" : `, size ${figure(edit.size)}`;
  if (samePlace(edit, batch)) return `is pinned${size}`;
  const lane = lanes.find(({ unit, copy }) => unit.name === edit.unit && copy === edit.copy);
  return `moves to ${lane.name} at ${clock.at(edit.start)}${size}`;
}

export function editText(edit, plan) {
  const { clock, plant } = plan;
  const batch = plan.byId.get(edit.id);
  const amountOf = ({ amount, material }) =>
    `${measured(amount, plant.materials.find(({ name }) => name === material).uom)} of ${material}`;
  switch (edit.kind) {
    case "pin":
      return `${batchName(batch)} ${pin(edit, batch, plan)}`;
    case "unpin":
      return `${batchName(batch)} is no longer pinned`;
    case "report":
      return `${batchName(batch)} ${report(edit.actual, clock)}`;
    case "order":
      return `${edit.order.name}: ${amountOf(edit.order)} by ${clock.at(edit.order.due)}`;
    default:
      return `Counted ${amountOf(edit)}`;
  }
}
