// The details of what is pointed at. A screen reader hears them as they change.

import { facts, fill, h } from "../kit/dom.js";

export class Tooltip {
  element = h("div.tooltip", { role: "status" });

  show(details) {
    fill(this.element, details && [h("b", null, details[0]), facts(details[1])]);
  }

  /** Under a stretch of the window, or over it where there is no room below. */
  place(x, top, bottom) {
    const { offsetWidth: width, offsetHeight: height, style } = this.element;
    const left = Math.min(x - width / 2, document.documentElement.clientWidth - width - 8);
    style.left = `${Math.max(left, 8)}px`;
    style.top = `${bottom + height + 8 < innerHeight ? bottom + 2 : top - height - 2}px`;
  }
}
