// The impurity of a quality run's blend, falling batch by batch toward its limit.

import { Chart, axis } from "../kit/chart.js";
import { brief, counted, share } from "../kit/figures.js";
import { theme } from "../kit/theme.js";

const MOST_LABELS = 10;

/** With no residue given, only the ratio to the first batch is known. */
function levels(run) {
  const residue = run.residue ?? run.members.find(({ blended }) => blended > 0)?.blended;
  return run.members.map(({ blended }) => (blended > 0 ? residue / blended : null));
}

export class Impurity {
  constructor(signal) {
    this.chart = new Chart(220, () => this.options(), signal);
    this.element = this.chart.element;
  }

  show(run) {
    this.run = run;
    const values = levels(run);
    const said = values.map((value) => (value === null ? "unknown" : this.text(value))).join(", ");
    this.chart.show(
      [values.map((_, index) => index + 1), values],
      `Impurity after each batch: ${said}`,
    );
  }

  text(value) {
    return this.run.limit ? share(value, this.run.limit) : `${brief(value)}×`;
  }

  options() {
    const { quality } = theme();
    const batches = () => this.run.members;
    const every = () => Math.ceil(batches().length / MOST_LABELS);
    const caption = (number) => `Batch ${number}\nblend ${brief(batches()[number - 1].blended)}`;
    return {
      legend: { show: false },
      cursor: { show: false },
      padding: [10, 8, 0, 0],
      scales: {
        x: { time: false, range: () => [0.5, batches().length + 0.5] },
        y: { range: (_, __, most) => [0, 1.15 * Math.max(most ?? 1, this.run.limit ?? 0)] },
      },
      axes: [
        axis({
          size: 38,
          grid: { show: false },
          splits: () =>
            batches()
              .map((_, index) => index + 1)
              .filter((n) => (batches().length - n) % every() === 0),
          values: (_, splits) => splits.map(caption),
        }),
        axis({ size: 68, values: (_, splits) => splits.map((split) => this.text(split)) }),
      ],
      series: [
        {},
        { stroke: quality, width: 2.5, points: { show: true, size: 10, fill: quality } },
      ],
      hooks: {
        drawAxes: [(plot) => this.drawLimit(plot)],
        draw: [(plot) => this.drawValues(plot, every())],
      },
    };
  }

  /** A rule that only counts batches accepts the level that the last one reaches. */
  limit(plot) {
    return this.run.limit ?? plot.data[1].at(-1);
  }

  drawLimit(plot) {
    const { ctx: pen, bbox } = plot;
    const [y, pixel] = [plot.valToPos(this.limit(plot), "y", true), uPlot.pxRatio];
    pen.save();
    Object.assign(pen, { fillStyle: theme().good, textAlign: "left", textBaseline: "top" });
    pen.font = `600 ${12 * pixel}px ${theme().font}`;
    pen.fillRect(bbox.left, y - pixel, bbox.width, 2 * pixel);
    const room = bbox.top + bbox.height - y;
    pen.fillText(
      this.run.limit
        ? `Limit ${this.text(this.run.limit)}`
        : `Accepted after ${counted(this.run.batches, "batch", "batches")}`,
      bbox.left + 6 * pixel,
      y + (room > 22 * pixel ? 6 : -18) * pixel,
    );
    pen.globalAlpha = 0.12;
    pen.fillRect(bbox.left, y, bbox.width, room);
    pen.restore();
  }

  drawValues(plot, every) {
    const [{ ctx: pen }, pixel, values] = [plot, uPlot.pxRatio, plot.data[1]];
    pen.save();
    Object.assign(pen, { fillStyle: theme().ink, textAlign: "left", textBaseline: "bottom" });
    pen.font = `600 ${12 * pixel}px ${theme().font}`;
    values.forEach((value, index) => {
      if (value === null || (values.length - 1 - index) % every) return;
      const [x, y] = [plot.valToPos(index + 1, "x", true), plot.valToPos(value, "y", true)];
      const text = this.text(value);
      // A label keeps clear of the limit's line.
      const under = y - plot.valToPos(this.limit(plot), "y", true);
      const lift = under > 4 * pixel && under < 24 * pixel ? -20 : 7;
      pen.fillText(
        text,
        Math.min(x, pen.canvas.width - pen.measureText(text).width),
        y - lift * pixel,
      );
    });
    pen.restore();
  }
}
