// A uPlot chart that follows its box, the theme and the printer.

import { fill, h } from "./dom.js";
import { isPrinting, onRestyle, theme } from "./theme.js";

const PRINTED_WIDTH = 520;

export function axis(more) {
  const { faint, rule, font } = theme();
  const line = { stroke: rule, width: 1 };
  return { stroke: faint, font: `11px ${font}`, grid: line, ticks: { show: false }, ...more };
}

export class Chart {
  /** `options` is a function, since it is asked again whenever the colours change. */
  constructor(height, options, signal) {
    Object.assign(this, { height, options, plot: null, data: null });
    this.element = h("div.chart", { role: "img" });
    const sizes = new ResizeObserver(() => this.plot?.setSize(this.size()));
    sizes.observe(this.element);
    onRestyle(() => this.rebuild(), signal);
    signal.addEventListener("abort", () => {
      sizes.disconnect();
      this.plot?.destroy();
    });
  }

  size() {
    const width = isPrinting() ? PRINTED_WIDTH : this.element.clientWidth || PRINTED_WIDTH;
    return { width, height: this.height };
  }

  show(data, description) {
    this.data = data;
    this.element.setAttribute("aria-label", description);
    if (!this.plot) return this.rebuild();
    this.plot.setData(data);
    // uPlot asks for an axis's labels only when its range changes, and ours depend on more.
    this.plot.redraw(false, true);
  }

  rebuild() {
    if (!this.data) return;
    this.plot?.destroy();
    this.plot = new uPlot({ ...this.size(), ...this.options() }, this.data, fill(this.element));
  }
}
