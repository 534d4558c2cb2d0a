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
  flags = [];
  /** May answer a press with a drag that has `move`, `drop` and `cancel`, in place of a pan. */
  grab = null;
  /** Paints over each row. */
  overlay = null;
  /** The item, if any, at which the keyboard enters the chart. */
  home = () => null;

  /** `onOpen` is told of what is clicked or entered with the keyboard, and of a click on nothing. */
  constructor(span, label, signal, onOpen = () => {}) {
    Object.assign(this, {
      span,
      onOpen,
      rows: [],
      mounted: [],
      pointed: null,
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

  /** The view stays where it was, and so does what is pointed at. */
  show(plan, rows) {
    const before = this.pointed;
    // A row that is still there keeps its element, so that nothing flickers or slips from a finger.
    const kept = (row, { row: old, ...mounted } = {}) =>
      row.paint &&
      ["label", "note", "height"].every((key) => old?.[key] === row[key]) && {
        ...mounted,
        row,
        fresh: false,
      };
    const mounted = [axisRow(plan.clock), ...rows].map(
      (row, at) => kept(row, this.mounted[at]) || mount(row),
    );
    Object.assign(this, { plan, rows, mounted });
    refill(
      this.surface,
      mounted.map(({ element }) => element),
    );
    const same = before?.item.id && plan.byId.get(before.item.id);
    const row = before && rows.find(({ label }) => label === (same?.lane.name ?? before.row.label));
    this.pointAt(row, row && (same || nearest(row, before.item.start)));
    this.paint();
  }

  xOf(clientX) {
    return clientX - this.mounted[0].canvas.getBoundingClientRect().left;
  }

  /** The row, the time and the item at a place in the window. */
  under({ clientX, clientY }) {
    const x = this.xOf(clientX);
    let y = clientY - this.mounted[0].row.height - this.surface.getBoundingClientRect().top;
    const row = y >= 0 && this.rows.find(({ height }) => y < height || ((y -= height), false));
    return { row, time: this.scale.time(x), item: x >= 0 && row?.find?.(this.scale, x, y) };
  }

  point(event, open = false) {
    const { row, item } = this.under(event);
    if (open) this.onOpen(item || null);
    this.pointAt(row, item);
  }

  pointAt(row, item) {
    if ((item || undefined) === this.pointed?.item) return;
    const touched = [this.pointed?.row, row];
    this.pointed = item ? { row, item } : null;
    this.describe();
    for (const each of this.mounted) if (touched.includes(each.row)) each.fresh = false;
    this.repaint(false);
  }

  describe() {
    this.tooltip.show(this.pointed?.row.describe(this.pointed.item));
  }

  rowOf({ lane }) {
    return this.rows.find((row) => row.lane === lane);
  }

  visit(row, item) {
    this.span.reveal(item);
    this.elementOf(row).scrollIntoView({ block: "nearest" });
    this.pointAt(row, item);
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
    const ground = { frozen: this.plan.plant.frozen_until, flags: this.flags };
    let top = this.surface.getBoundingClientRect().top;
    for (const each of this.mounted) {
      const { row, canvas } = each;
      const away = row.bare ? 0 : Math.max(-top - row.height, top - innerHeight);
      if (canvas && away <= beyond && !each.fresh) {
        const pen = penOf(canvas, width, row.height);
        paintRow(pen, row, this.scale, ground, this.pointed?.item);
        this.overlay?.(pen, this.scale, row);
        each.fresh = true;
      } else if (canvas?.width && away > BEYOND_WINDOW) [canvas.width, each.fresh] = [0, false];
      top += row.height;
    }
    if (this.pointed) this.placeTooltip(this.pointed);
  }

  placeTooltip({ row, item }) {
    const { top, bottom } = this.elementOf(row).getBoundingClientRect();
    const middle = (Math.max(item.start, this.scale.from) + Math.min(item.end, this.scale.to)) / 2;
    this.tooltip.place(this.scale.x(middle) - this.xOf(0), top, bottom);
  }
}
