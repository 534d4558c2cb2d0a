// A rush order, with terms that start as those of the plant's other orders.

import { h, select } from "../../view/kit/dom.js";
import { field, numberInput, openDialog, refuse } from "../forms.js";
import { timeField } from "../job/times.js";

const optional = () => numberInput("", { required: false });

/** The terms that the objective reads: their fields, how to fill them from orders, and their values. */
function termsOf({ objective, time }, defaults) {
  if (objective === "lateness") {
    const priority = numberInput(1);
    const most = (orders) =>
      Math.max(defaults.priority ?? 1, ...orders.map((o) => o.priority ?? 0));
    return {
      fields: field("Priority", priority, "It starts at ten times the highest that there is."),
      copy: (_, orders) => (priority.value = 10 * most(orders)),
      read: () => ({ priority: priority.valueAsNumber }),
    };
  }
  if (objective !== "profit" && objective !== "cost") {
    const late = h("input", { type: "checkbox" });
    return {
      fields: h("label.check", null, late, "It may be late"),
      copy: () => {},
      read: () => (late.checked ? { late_cost: 0 } : {}),
    };
  }
  const inputs = { price: optional(), late_cost: optional(), short_cost: optional() };
  const empty = (key, never) => defaults[key] === undefined && `Empty: it is never ${never}.`;
  return {
    fields: [
      field("Price per unit", inputs.price),
      h(
        "div.pair",
        null,
        field(`Cost per unit and ${time.unit} late`, inputs.late_cost, empty("late_cost", "late")),
        field("Cost per unit short", inputs.short_cost, empty("short_cost", "short")),
      ),
    ],
    copy: (like) => {
      for (const [key, input] of Object.entries(inputs))
        input.value = like?.[key] ?? defaults[key] ?? "";
    },
    read: () =>
      Object.fromEntries(
        Object.entries(inputs)
          .filter(([, input]) => input.value !== "")
          .map(([key, input]) => [key, input.valueAsNumber]),
      ),
  };
}

/** What is ordered already, then what some task makes, then the rest. */
function materialChoices({ materials, orders, tasks }) {
  const ordered = new Set(orders.map(({ material }) => material));
  const made = new Set(tasks.map(({ product }) => product));
  const rank = ({ name }) => (ordered.has(name) ? 0 : made.has(name) ? 1 : 2);
  return materials
    .toSorted((a, b) => rank(a) - rank(b))
    .map(({ name, uom }) => [name, uom ? `${name} (${uom})` : name]);
}

export function askRushOrder(draft, problem) {
  const { clock, plant } = draft.plan;
  const taken = new Set(
    [...plant.orders, ...draft.of("order").map((e) => e.order)].map((o) => o.name),
  );
  let number = 1;
  while (taken.has(`Rush ${number}`)) number += 1;
  const name = h("input", { value: `Rush ${number}`, required: true, maxlength: 200 });
  const terms = termsOf(plant, problem.order_defaults ?? {});
  const orders = problem.orders ?? [];
  const follow = () =>
    terms.copy(
      orders.findLast((order) => String(order.material) === material.value),
      orders,
    );
  const material = select(materialChoices(plant), { onchange: follow, autofocus: true });
  const amount = numberInput("");
  const soon = Math.min(draft.now + 2 * clock.day, clock.horizon);
  const due = timeField(clock, `Due (${clock.caption})`, soon, "It ships as soon as it is made.");
  follow();
  openDialog({
    title: "Rush order",
    content: [
      h("div.pair", null, field("Material", material), field("Amount", amount)),
      due.element,
      terms.fields,
      field("Name", name),
    ],
    confirm: "Add the order",
    failure: "The order was not added",
    act: () => {
      const order = {
        name: name.value.trim(),
        material: material.value,
        amount: amount.valueAsNumber,
        due: clock.onGrid(due.time(), Math.floor),
        earliest: 0,
        ...terms.read(),
      };
      if (!order.name || taken.has(order.name)) refuse("Give it a name that no other order has.");
      if (order.amount <= 0) refuse("Give an amount over 0.");
      if (order.due < draft.now) refuse(`It is ${clock.at(draft.now)} now. Give a later due time.`);
      draft.put({ kind: "order", order });
    },
  });
}
