// The best schedule and the bound, closing in on each other.

import { Chart, axis } from "../kit/chart.js";
import { figure, seconds } from "../kit/figures.js";
import { theme } from "../kit/theme.js";

/** A first schedule is often far off, and would flatten all that came after it. */
function closeRange({ data: [, objectives, bounds] }) {
  const values = [...objectives, ...bounds].filter((value) => value !== null);
  const best = objectives.at(-1) ?? bounds.at(-1);
  const reach = Math.max(3 * Math.abs((bounds.at(-1) ?? best) - best), 0.25 * Math.abs(best));
  const close = values.filter((value) => Math.abs(value - best) <= reach);
  const shown = (new Set(close).size > 1 ? close : values).sort((a, b) => a - b);
  return uPlot.rangeNum(shown[0], shown.at(-1), 0.15, true);
}

function options(maximises) {
  const { accent, faint, font } = theme();
  const stepped = uPlot.paths.stepped({ align: 1 });
  const last = (plot, series) => plot.data[series].at(-1);
  const line = (label, stroke, dash) => ({
    label,
    stroke,
    dash,
    width: 2,
    paths: stepped,
    points: { show: true, size: 6, fill: stroke, filter: (plot) => [plot.data[0].length - 1] },
    value: (plot, value, series, index) => figure(index === null ? last(plot, series) : value),
  });
  const widthOf = (plot, values) => {
    plot.ctx.font = `11px ${font}`;
    return 14 + Math.max(20, ...(values ?? []).map((value) => plot.ctx.measureText(value).width));
  };
  return {
    padding: [8, 14, 0, 0],
    cursor: { y: false, drag: { x: false } },
    scales: {
      x: { time: false, range: (_, __, most) => [0, most || 1] },
      y: { range: closeRange },
    },
    axes: [
      axis({ size: 24, values: (_, splits) => splits.map((split) => `${figure(split)} s`) }),
      axis({ size: widthOf, space: 20, values: (_, splits) => splits.map(figure) }),
    ],
    series: [
      {
        label: "After",
        value: (plot, value, series, index) =>
          seconds((index === null ? last(plot, 0) : value) ?? 0),
      },
      line("Best schedule", accent),
      line("Bound", faint, [6, 4]),
    ],
    bands: [
      {
        series: maximises ? [2, 1] : [1, 2],
        fill: `color-mix(in srgb, ${accent} 14%, transparent)`,
      },
    ],
  };
}

export class Convergence {
  constructor(maximises, signal) {
    this.chart = new Chart(130, () => options(maximises), signal);
    this.element = this.chart.element;
    this.element.hidden = true;
  }

  /** Points of `seconds`, `objective` and `bound`, in order. */
  show(points) {
    const known = points.filter(({ objective, bound }) => (objective ?? bound ?? null) !== null);
    this.element.hidden = known.length === 0;
    if (this.element.hidden) return;
    const { objective, bound } = known.at(-1);
    this.chart.show(
      ["seconds", "objective", "bound"].map((key) => known.map((point) => point[key])),
      `Progress of the search: best schedule ${figure(objective)}, bound ${figure(bound)}`,
    );
  }
}
