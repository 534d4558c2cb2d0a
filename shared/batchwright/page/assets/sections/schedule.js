// The Gantt chart, with stock, tanks and resources under it on the same axis.

import { button, card, h, refill } from "../kit/dom.js";
import { onRestyle } from "../kit/theme.js";
import { loads, stocks, tankLevels } from "../levels.js";
import { Colours } from "../timeline/colours.js";
import { colourChoice, zoomTools } from "../timeline/controls.js";
import { laneRow } from "../timeline/lanes.js";
import { legend } from "../timeline/legend.js";
import { headingRow } from "../timeline/rows.js";
import { Span } from "../timeline/span.js";
import { loadRow, stockRow, tankRow } from "../timeline/strips.js";
import { Timeline } from "../timeline/timeline.js";

const FEW_STOCKS = 6;

export class Schedule {
  constructor(plant, clock, signal, onOpen) {
    this.span = new Span(clock.horizon, clock.step);
    this.colours = new Colours(plant.tasks);
    this.timeline = new Timeline(this.span, "Gantt chart", signal, onOpen);
    this.legend = h("div.legend");
    this.everyStock = false;
    const tools = h(
      "div.tools.on-screen",
      null,
      zoomTools(this.span, clock, signal),
      colourChoice(this.colours),
    );
    const hint = h(
      "p.hint.gestures.on-screen",
      null,
      "Drag to pan. Pinch, or scroll with Ctrl, to zoom.",
    );
    this.element = card("Schedule", tools, this.legend, this.timeline.element, hint);
    this.colours.addEventListener("change", () => this.draw());
    onRestyle(() => this.plan && this.drawLegend(), signal);
  }

  show(plan) {
    Object.assign(this, {
      plan,
      stocks: stocks(plan),
      tanks: tankLevels(plan),
      loads: loads(plan),
    });
    this.draw();
  }

  /** Brings a quality run or a batch into view, with some of what is around it. */
  goTo(item) {
    const length = Math.min(this.span.length, 8 * (item.end - item.start));
    this.span.set((item.start + item.end - length) / 2, length);
    this.timeline.surface.focus({ preventScroll: true });
    this.timeline.visit(
      this.timeline.rows.find((row) => row.items === item.lane.items),
      item,
    );
  }

  draw() {
    const { plan, colours } = this;
    const group = (title, rows, tools) => (rows.length ? [headingRow(title, tools), ...rows] : []);
    const shown = this.shownStocks();
    this.drawLegend();
    this.timeline.show(plan, [
      ...plan.lanes.map((lane) => laneRow(lane, plan.clock, colours)),
      ...group(
        shown.length < this.stocks.length ? "Fullest stocks" : "Stock",
        shown.map((stock) => stockRow(stock, plan.clock, colours)),
        this.stockSwitch(),
      ),
      ...group(
        "Tanks",
        this.tanks.map((tank) => tankRow(tank, plan.clock, colours)),
      ),
      ...group(
        "Resources",
        this.loads.map((load) => loadRow(load, plan.clock)),
      ),
    ]);
  }

  drawLegend() {
    const limited = [...this.tanks, ...this.loads].map(({ capacity }) => ({
      capacity,
      shipments: [],
    }));
    refill(this.legend, legend([this.plan], this.colours, [...this.shownStocks(), ...limited]));
  }

  /** Of many materials: the product that is picked out, then those closest to their capacity. */
  shownStocks() {
    if (this.everyStock) return this.stocks;
    const { picked, productOf } = this.colours;
    const rank = ({ name, peak, room }) =>
      picked && [name, productOf.get(name)].includes(picked) ? 2 : room ? peak / room : 0;
    const first = new Set(this.stocks.toSorted((a, b) => rank(b) - rank(a)).slice(0, FEW_STOCKS));
    return this.stocks.filter((stock) => first.has(stock));
  }

  stockSwitch() {
    const toggle = () => {
      this.everyStock = !this.everyStock;
      this.draw();
    };
    const label = this.everyStock ? "Only the fullest" : `Show all ${this.stocks.length}`;
    return (
      this.stocks.length > FEW_STOCKS &&
      button(label, toggle, { "data-key": "stocks", class: "quiet" })
    );
  }
}
