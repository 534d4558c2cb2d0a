// What was understood of a file of orders: its columns, its skipped rows and its totals.

import { h } from "../view/kit/dom.js";
import { counted } from "../view/kit/figures.js";
import { Table } from "../view/kit/table.js";

const text = (title, key) => ({ title, value: (row) => row[key] });
const number = (title, key) => ({ ...text(title, key), numeric: true });

function part(title, columns, rows, signal) {
  if (rows.length === 0) return null;
  const table = new Table(columns, signal, 12);
  table.show(rows);
  return h("section", { "aria-label": title }, h("h3", null, title), table.element);
}

/** It starts open, unless the table had our own headings and every row was read. */
export function orderImport({ source, orders, columns, skipped, totals }, signal) {
  const taken = Object.entries(columns).map(([column, heading]) => ({ column, heading }));
  const open = skipped.length > 0 || taken.some(({ column, heading }) => column !== heading);
  const uom = totals.some((total) => total.uom) ? [text("Unit", "uom")] : [];
  const sums = [text("Material", "material"), number("Orders", "orders"), number("Amount", "amount")];
  return h(
    "details.card.order-import",
    { open },
    h(
      "summary",
      null,
      `Read ${counted(orders, "order")} from ${source}, and skipped ${counted(skipped.length, "row")}`,
    ),
    h(
      "div",
      null,
      part("Columns", [text("Column", "column"), text("Read from", "heading")], taken, signal),
      part("Totals by material", [...sums, ...uom], totals, signal),
      part("Skipped rows", [text("Row", "place"), text("Why", "reason")], skipped, signal),
    ),
  );
}
