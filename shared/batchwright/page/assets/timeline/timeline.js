// Rows on one time axis. Each has its own canvas, and only those near the window are painted.

import { fill, h, refill } from "../kit/dom.js";
import { isPrinting, onRestyle } from "../kit/theme.js";
import { followGestures } from "./gestures.js";
import { KEY_HELP, followKeys, nearest } from "./keys.js";
import { penOf } from "./marks.js";
import { printed } from "./printing.js";
import { axisRow, mount, paintRow } from "./rows.js";
import { scaleOf } from "./span.js";
import { Tooltip } from "./tooltip.js";

// Rows this far out of the window are painted too, but only once the view has come to rest.
const BEYOND_WINDOW = 900;
const REST_MILLISECONDS = 200;

export class Timeline {
  /** `onOpen` is told of an item that is clicked, or entered with the keyboard. */
  constructor(span, label, signal, onOpen = () => {}) {
    Object.assign(this, {
      span,
      onOpen,
      rows: [],
      mounted: [],
      selected: null,
      tooltip: new Tooltip(),
    });
    const about = { role: "application", "aria-label": label, "aria-description": KEY_HELP };
    this.surface = h("div.timeline.on-screen", { tabindex: 0, ...about });
    this.paper = h("div.on-paper");
    this.element = h("div", null, this.surface, this.tooltip.element, this.paper);
    followGestures(this);
    followKeys(this);
    const sizes = new ResizeObserver(() => this.paint());
    sizes.observe(this.surface);
    signal.addEventListener("abort", () => sizes.disconnect());
    span.addEventListener("change", () => this.repaint(), { signal });
    addEventListener("scroll", () => this.repaint(false), { signal, passive: true });
    onRestyle(() => {
      fill(this.paper, isPrinting() && this.plan && printed(this.plan, this.rows));
      this.repaint();
    }, signal);
  }

  /** The view and the selection stay where they were. */
  show(plan, rows) {
    const before = this.selected;
    Object.assign(this, {
      plan,
      rows,
      mounted: [axisRow(plan.clock), ...rows].map((row) => mount(row)),
    });
    refill(
      this.surface,
      this.mounted.map(({ element }) => element),
    );
    const row = before && rows.find(({ label }) => label === before.row.label);
    this.select(row, row && nearest(row, before.item.start));
    this.paint();
  }

  xOf(clientX) {
    return clientX - this.mounted[0].canvas.getBoundingClientRect().left;
  }

  point({ clientX, clientY }, open = false) {
    const x = this.xOf(clientX);
    let y = clientY - this.mounted[0].row.height - this.surface.getBoundingClientRect().top;
    const row = y >= 0 && this.rows.find(({ height }) => y < height || ((y -= height), false));
    const item = x >= 0 && row?.find?.(this.scale, x, y);
    this.select(row, item);
    if (item && open) this.onOpen(item);
  }

  select(row, item) {
    if ((item || undefined) === this.selected?.item) return;
    const touched = [this.selected?.row, row];
    this.selected = item ? { row, item } : null;
    this.tooltip.show(item && row.describe(item));
    for (const each of this.mounted) if (touched.includes(each.row)) each.fresh = false;
    this.repaint(false);
  }

  visit(row, item) {
    this.span.reveal(item);
    this.elementOf(row).scrollIntoView({ block: "nearest" });
    this.select(row, item);
  }

  elementOf(row) {
    return this.mounted.find((each) => each.row === row).element;
  }

  /** At the next frame, however often it is asked. */
  repaint(everything = true) {
    if (everything) for (const each of this.mounted) each.fresh = false;
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.paint(0);
      clearTimeout(this.rest);
      this.rest = setTimeout(() => this.paint(), REST_MILLISECONDS);
    });
  }

  paint(beyond = BEYOND_WINDOW) {
    const width = this.mounted[0]?.canvas.clientWidth;
    if (!width) return;
    if (width !== this.scale?.width) for (const each of this.mounted) each.fresh = false;
    this.scale = scaleOf(this.plan.clock, this.span.from, this.span.to, width);
    let top = this.surface.getBoundingClientRect().top;
    for (const each of this.mounted) {
      const { row, canvas } = each;
      const away = row.bare ? 0 : Math.max(-top - row.height, top - innerHeight);
      if (canvas && away <= beyond && !each.fresh) {
        const pen = penOf(canvas, width, row.height);
        paintRow(pen, row, this.scale, this.plan.plant, this.selected?.item);
        each.fresh = true;
      } else if (canvas?.width && away > BEYOND_WINDOW) [canvas.width, each.fresh] = [0, false];
      top += row.height;
    }
    if (this.selected) this.placeTooltip(this.selected);
  }

  placeTooltip({ row, item }) {
    const { top, bottom } = this.elementOf(row).getBoundingClientRect();
    const middle = (Math.max(item.start, this.scale.from) + Math.min(item.end, this.scale.to)) / 2;
    this.tooltip.place(this.scale.x(middle) - this.xOf(0), top, bottom);
  }
}
