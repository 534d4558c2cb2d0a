// Where the money goes, how busy the units are, and how the schedule was found.

import { facts, fill, h } from "../kit/dom.js";
import { figure, percent } from "../kit/figures.js";

const NAMES = {
  flow: "Flow",
  stn: "STN",
  rtn: "RTN",
  uopss: "UOPSS",
  cbc: "CBC",
  highs: "HiGHS",
  gurobi: "Gurobi",
};
export const COSTS = {
  batch_cost: "Batch cost",
  cleaning_cost: "Cleaning cost",
  purchase_cost: "Purchase cost",
  resource_cost: "Resource cost",
  holding_cost: "Holding cost",
  waste_cost: "Cost of waste",
  safety_cost: "Cost of low stock",
  late_cost: "Cost of lateness",
  short_cost: "Cost of shortage",
  move_cost: "Cost of moves",
};

function column(title, ...content) {
  return h("div", null, h("h3", null, title), content);
}

function busy([unit, ratio]) {
  const meter = h("span.meter", null, h("span"));
  meter.firstChild.style.width = `${100 * ratio}%`;
  return [unit, [meter, h("span.share", null, percent(Number(ratio.toFixed(2))))]];
}

export class Totals {
  element = h("div.totals");

  show({ result: { totals, solve, bottleneck }, clock }) {
    const given = (value, shown = figure) => value > 0 && shown(value);
    const costs = Object.entries(COSTS).map(([key, label]) => [
      label,
      totals[key] && figure(totals[key]),
    ]);
    fill(
      this.element,
      column(
        "Money",
        facts([["Revenue", figure(totals.revenue)], ...costs, ["All costs", figure(totals.cost)]]),
      ),
      column(
        "Output",
        facts([
          ["Production", figure(totals.production)],
          ["Last batch ends", given(totals.makespan, (time) => clock.at(time))],
          ["Cleanings avoided", figure(totals.cleanings_avoided)],
          ["Cleaning time saved", given(totals.cleaning_time_saved, (time) => clock.lasting(time))],
          ["Cleaning cost saved", given(totals.cleaning_cost_saved)],
        ]),
      ),
      column(
        "Units in use",
        facts(Object.entries(totals.utilisation).map(busy)),
        bottleneck && h("p.hint", null, bottleneck.message),
      ),
      column(
        "Model",
        facts([
          ["Framework", NAMES[solve.framework] ?? solve.framework],
          ["Solver", NAMES[solve.solver] ?? solve.solver],
          ["Rows", given(solve.rows)],
          ["Columns", given(solve.columns)],
          ["Binaries", given(solve.binaries)],
          ["Lazy rows", given(solve.lazy_rows)],
        ]),
      ),
    );
  }
}
