// Two Gantt charts in the same colours, which zoom and pan together if their clocks agree.

import { Clock } from "../../view/kit/clock.js";
import { card, h, refill } from "../../view/kit/dom.js";
import { figure } from "../../view/kit/figures.js";
import { onRestyle } from "../../view/kit/theme.js";
import { startKey } from "../../view/plan.js";
import { Colours } from "../../view/timeline/colours.js";
import { colourChoice, zoomTools } from "../../view/timeline/controls.js";
import { laneRow } from "../../view/timeline/lanes.js";
import { legend } from "../../view/timeline/legend.js";
import { Span } from "../../view/timeline/span.js";
import { Timeline } from "../../view/timeline/timeline.js";
import { nameOf } from "../labels.js";

const keyOf = ({ unit, copy, start, task, size }) =>
  `${startKey(unit, copy, start)} ${figure(size)} ${task}`;

export class TwoSchedules {
  constructor(sides, signal) {
    const [a, b] = sides.map(({ plant }) => new Clock(plant.time));
    const together = a.unit === b.unit && a.origin === b.origin;
    const shared = new Span(Math.max(a.horizon, b.horizon), Math.min(a.step, b.step));
    this.colours = new Colours(...sides.map(({ plant }) => plant));
    this.fading = h("input", { type: "checkbox", onchange: () => this.show(this.sides) });
    this.legend = h("div.legend");
    this.charts = [a, b].map((clock, index) => {
      const { letter, job, mark } = sides[index];
      const span = together ? shared : new Span(clock.horizon, clock.step);
      const timeline = new Timeline(span, `Gantt chart of ${letter}`, signal);
      const zoom = !together && h("div.tools.on-screen", null, zoomTools(span, clock, signal));
      const heading = h("div.side", null, h("h3", null, `${letter}: ${nameOf(job)}${mark}`), zoom);
      return { timeline, heading, none: h("p.hint", null, "There is no schedule.") };
    });
    const fade = h("label.check", null, this.fading, "Fade what is the same");
    const tools = h(
      "div.tools.on-screen",
      null,
      together && [fade, zoomTools(shared, a, signal)],
      colourChoice(this.colours),
    );
    const charts = this.charts.map(({ heading, none, timeline }) => [
      heading,
      none,
      timeline.element,
    ]);
    this.element = card("Schedules", tools, this.legend, charts);
    this.colours.addEventListener("change", () => this.show(this.sides));
    onRestyle(() => this.drawLegend(), signal);
  }

  show(sides) {
    this.sides = sides;
    this.drawLegend();
    sides.forEach(({ plan }, index) => {
      const { timeline, none } = this.charts[index];
      [none.hidden, timeline.element.hidden] = [Boolean(plan), !plan];
      if (!plan) return;
      const others = new Set(this.fading.checked ? sides[1 - index].plan?.batches.map(keyOf) : []);
      const same = new Set(plan.batches.filter((batch) => others.has(keyOf(batch))));
      const fades = (batch) => same.has(batch) || this.colours.fades(batch);
      timeline.show(
        plan,
        plan.lanes.map((lane) => laneRow(lane, plan, { colours: this.colours, fades })),
      );
    });
  }

  drawLegend() {
    refill(this.legend, legend(this.sides.map(({ plan }) => plan).filter(Boolean), this.colours));
  }
}
