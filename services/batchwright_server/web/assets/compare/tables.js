// The figures and the orders of two jobs, and how they differ.

import { card, h } from "../../view/kit/dom.js";
import { EPSILON, NONE, figure, percent, seconds } from "../../view/kit/figures.js";
import { orderCounts, orderOutcome } from "../../view/sections/orders.js";
import { objectiveName, ownWorth } from "../../view/objectives.js";
import { statusBadge } from "../../view/sections/summary.js";
import { COSTS } from "../../view/sections/totals.js";
import { jobLink, stateBadge } from "../labels.js";

const MOST_ORDERS = 200;

function line(label, ...cells) {
  return h(
    "tr",
    null,
    h("th", { scope: "row" }, label),
    cells.map((cell) => h("td.numeric", null, cell)),
  );
}

function table(headings, lines) {
  const head = h(
    "tr",
    null,
    headings.map((title, index) =>
      title ? h("th", { scope: "col", class: index > 0 && "numeric" }, title) : h("td"),
    ),
  );
  return h("table.sides", null, h("thead", null, head), h("tbody", null, lines));
}

function difference([a, b]) {
  if (a === undefined || b === undefined) return NONE;
  return Math.abs(b - a) < EPSILON
    ? h("span.hint", null, "same")
    : h("b", null, `${b > a ? "+" : ""}${figure(b - a)}`);
}

export function figuresTable(sides) {
  // A line that is nil for both says nothing, unless it is the objective.
  const measured = (label, read, always) => {
    const values = sides.map(({ plan }) => (plan ? read(plan) : undefined));
    return (
      (always || values.some(Boolean)) && line(label, ...values.map(figure), difference(values))
    );
  };
  const total = (label, key) => measured(label, ({ result }) => result.totals[key]);
  const goals = [...new Set(sides.map(({ plant }) => plant.objective))];
  const worth = (goal) => (plan) => (plan.plant.objective === goal ? ownWorth(plan) : undefined);
  const names = sides.map(({ letter, job, mark }) => [
    `${letter}: `,
    jobLink(job, { "data-key": letter }),
    mark,
  ]);
  return table(
    ["", ...names, "B − A"],
    [
      line(
        "State",
        ...sides.map(({ job }) =>
          job.state === "finished" ? statusBadge(job.status) : stateBadge(job),
        ),
        "",
      ),
      goals.map((goal) => measured(objectiveName(goal), worth(goal), true)),
      line("Gap", ...sides.map(({ job }) => percent(job.gap)), ""),
      line("Solve time", ...sides.map(({ job }) => seconds(job.seconds)), ""),
      measured("Batches", (plan) => plan.batches.length),
      measured("Cleanings", (plan) => plan.cleanings.length),
      measured("Quality runs", (plan) => plan.runs.length),
      measured("Late orders", (plan) => orderCounts(plan).late),
      measured("Short orders", (plan) => orderCounts(plan).short),
      total("Revenue", "revenue"),
      Object.entries(COSTS).map(([key, label]) => total(label, key)),
    ],
  );
}

export function ordersTable(sides) {
  if (!sides.every(({ plan }) => plan)) return null;
  const books = sides.map(({ plan }) => plan.orders);
  const names = [...new Set(books.flatMap((book) => [...book.keys()]))];
  const fate = (order) =>
    order && [order.shipped, order.short, order.late_by].map(figure).join(" ");
  const differing = names.filter((name) => fate(books[0].get(name)) !== fate(books[1].get(name)));
  const cell = (order, index) =>
    order ? orderOutcome(order, sides[index].plan.clock) : "Not ordered";
  const lines = differing
    .slice(0, MOST_ORDERS)
    .map((name) => line(name, ...books.map((book) => book.get(name)).map(cell), ""));
  const cut = differing.length > MOST_ORDERS ? `; the first ${MOST_ORDERS} are listed` : "";
  const count = h(
    "span.hint",
    null,
    `${figure(differing.length)} of ${figure(names.length)} fare differently${cut}`,
  );
  return (
    names.length > 0 &&
    card(
      "Orders",
      count,
      lines.length > 0 && h("div.table", null, table(["Order", "A", "B", ""], lines)),
    )
  );
}
