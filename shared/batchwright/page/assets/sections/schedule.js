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
import { Inspector } from "./inspector.js";

const FEW_STOCKS = 6;
const MOST_FLAGS = 30;
const PHONE = 700; // pixels wide, at most
const BATCHES_ON_A_PHONE = 16; // end to end

export class Schedule {
  everyStock = false;
  /** Flags that stand whatever is selected. */
  flags = [];

  /** `onRun` is told of a quality run that is opened, and whether by itself or by its batch. */
  constructor(plant, clock, selection, signal, onRun) {
    this.selection = selection;
    this.span = new Span(clock.horizon, clock.step);
    this.colours = new Colours(plant);
    this.timeline = new Timeline(this.span, "Gantt chart", signal, (item) => {
      if (item?.kind === "run") return onRun(item, true);
      if (item?.run) onRun(item.run, false);
      if (["batch", "old"].includes(item?.kind)) selection.ofBatch(item.id);
      else selection.clear();
    });
    this.timeline.home = () => selection.batch;
    this.inspector = new Inspector(
      selection,
      this.colours,
      (name) => this.goToOrder(name),
      () => {
        selection.clear();
        this.focus();
      },
    );
    this.legend = h("div.legend");
    this.fading = h("input", { type: "checkbox", onchange: () => this.timeline.repaint() });
    this.fade = h("label.check", null, this.fading, "Fade what is the same");
    this.tools = h(
      "div.tools.on-screen",
      null,
      this.fade,
      zoomTools(this.span, clock, signal),
      colourChoice(this.colours),
    );
    this.hint = h(
      "p.hint.gestures.on-screen",
      null,
      "Select a batch to see its chain and its orders. Drag to pan. Pinch, or scroll with Ctrl, to zoom.",
    );
    this.dock = h("div.dock.on-screen", null, this.inspector.element);
    const chart = [this.legend, this.timeline.element, this.dock, this.hint];
    this.element = card("Schedule", this.tools, chart);
    const sizes = new ResizeObserver(() => this.keepClearOfDock());
    sizes.observe(this.dock);
    signal.addEventListener("abort", () => sizes.disconnect());
    this.colours.addEventListener("change", () => this.draw());
    selection.addEventListener("change", () => this.light());
    onRestyle(() => this.plan && this.drawLegend(), signal);
  }

  show(plan) {
    Object.assign(this, { stocks: stocks(plan), tanks: tankLevels(plan), loads: loads(plan) });
    if (!this.solved && innerWidth <= PHONE) this.comeClose(plan);
    this.solved = plan;
    this.fade.hidden = !plan.result.changes;
    this.showLanes(plan);
  }

  /** A whole horizon on a phone has bars too thin to tap, so it opens on the first that are to come. */
  comeClose({ batches, plant }) {
    if (batches.length === 0) return;
    const lengths = batches.map(({ start, end }) => end - start).sort((a, b) => a - b);
    const typical = lengths[Math.floor(lengths.length / 2)];
    const next = batches.find(({ end }) => end > (plant.now ?? 0)) ?? batches[0];
    this.span.set(next.start - typical, BATCHES_ON_A_PHONE * typical);
  }

  /** Other batches over the same levels, as a planner's changes are until they are planned. */
  showLanes(plan) {
    this.plan = plan;
    this.selection.follow(plan);
    this.draw();
  }

  light() {
    const { timeline, selection } = this;
    const lit = [...selection.litOrders].map((name) => this.plan.orders.get(name));
    const flags = lit.slice(0, MOST_FLAGS).map(({ name, due, isLate, isShort, optional }) => ({
      time: due,
      label: optional ? name : `${name} due`,
      ink: isShort ? "alarm" : isLate ? "caution" : "good",
    }));
    timeline.flags = [...flags, ...this.flags];
    timeline.describe();
    timeline.repaint();
  }

  /** The dock floats over the chart, and must not hide the batch that it tells of. */
  keepClearOfDock() {
    const { timeline, selection } = this;
    const dock = this.dock.getBoundingClientRect();
    timeline.surface.style.setProperty("--dock", `${dock.height}px`);
    if (!selection.batch) return;
    const row = timeline.elementOf(timeline.rowOf(selection.batch));
    const { top, bottom } = row.getBoundingClientRect();
    if (bottom > dock.top && top < innerHeight) row.scrollIntoView({ block: "nearest" });
  }

  focus() {
    this.timeline.surface.focus({ preventScroll: true });
  }

  /** Brings a quality run or a batch into view, with some of what is around it. */
  goTo(item) {
    const length = Math.min(this.span.length, (item.members ? 8 : 40) * (item.end - item.start));
    this.focus();
    this.span.set((item.start + item.end - length) / 2, length);
    this.timeline.visit(this.timeline.rowOf(item), item);
  }

  goToBatch(id) {
    this.selection.ofBatch(id);
    this.goTo(this.selection.batch);
  }

  /** Selects an order, and brings its batches and its due time into view. */
  goToOrder(name) {
    this.selection.ofOrder(name);
    this.focus();
    const { due, batches: ids = [] } = this.selection.order;
    const batches = ids.map((id) => this.plan.byId.get(id)).filter(Boolean);
    const times = [due, ...batches.flatMap(({ start, end }) => [start, end])];
    const [start, end] = [Math.min(...times), Math.max(...times)];
    this.span.set(this.span.from, Math.max(this.span.length, 1.1 * (end - start)));
    this.span.reveal({ start, end });
    this.timeline.pointAt(null);
    const lane = batches[0]?.lane ?? this.plan.lanes[0];
    this.timeline.elementOf(this.timeline.rowOf({ lane })).scrollIntoView({ block: "nearest" });
  }

  get withOld() {
    return this.plan.lanes.some((lane) => lane.old.length > 0);
  }

  draw() {
    const { plan, colours, selection, withOld } = this;
    const fades = (batch) => {
      // A batch that is being moved has to be seen among all the others.
      if (this.timeline.overlay || batch.origin) return false;
      if (selection.isMade) return selection.fades(batch);
      return colours.fades(batch) || (this.fading.checked && !batch.change);
    };
    const group = (title, rows, tools) => (rows.length ? [headingRow(title, tools), ...rows] : []);
    const shown = this.shownStocks();
    this.drawLegend();
    this.timeline.show(plan, [
      ...plan.lanes.map((lane) => laneRow(lane, plan, { colours, fades, selection, withOld })),
      ...group(
        shown.length < this.stocks.length ? "Stocks to watch" : "Stock",
        shown.map((stock) => stockRow(stock, plan.clock, colours, selection)),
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
    const levels = [...this.shownStocks(), ...this.tanks, ...this.loads];
    refill(this.legend, legend([this.solved], this.colours, levels, this.withOld));
  }

  /** Of many materials: the product that is picked out, those with waste or too little, the fullest. */
  shownStocks() {
    if (this.everyStock) return this.stocks;
    const { picked, productOf } = this.colours;
    const rank = ({ name, peak, room, values, disposals, safety_stock: safety }) => {
      if (picked && [name, productOf.get(name)].includes(picked)) return 4;
      if (disposals.length > 0) return 3;
      if (safety > 0 && values.slice(0, -1).some((level) => level < safety - 1e-6)) return 2;
      return room ? peak / room : 0;
    };
    const first = new Set(this.stocks.toSorted((a, b) => rank(b) - rank(a)).slice(0, FEW_STOCKS));
    return this.stocks.filter((stock) => first.has(stock));
  }

  stockSwitch() {
    const toggle = () => {
      this.everyStock = !this.everyStock;
      this.draw();
    };
    const label = this.everyStock ? "Show fewer" : `Show all ${this.stocks.length}`;
    return (
      this.stocks.length > FEW_STOCKS &&
      button(label, toggle, { "data-key": "stocks", class: "quiet" })
    );
  }
}
