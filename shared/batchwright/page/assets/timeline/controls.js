// The buttons over a timeline, and the slider that pans it.

import { button, h, say, select } from "../kit/dom.js";

export function zoomTools(span, clock, signal) {
  const closer = button("+", () => span.zoom(2), { "aria-label": "Zoom in" });
  const further = button("−", () => span.zoom(1 / 2), { "aria-label": "Zoom out" });
  const oninput = () => span.set(slider.value * (span.horizon - span.length));
  const slider = h("input", {
    type: "range",
    min: 0,
    max: 1,
    step: "any",
    "aria-label": "Pan",
    oninput,
  });
  const range = h("span.range");
  const follow = () => {
    const free = span.horizon - span.length;
    Object.assign(slider, { hidden: free <= 0, value: free > 0 ? span.from / free : 0 });
    say(range, clock.between(clock.onGrid(span.from), clock.onGrid(span.to)));
  };
  span.addEventListener("change", follow, { signal });
  follow();
  return [
    range,
    slider,
    h(
      "div.joined",
      null,
      further,
      closer,
      button("Show all", () => span.whole()),
    ),
  ];
}

export function colourChoice(colours) {
  const keys = [
    "product",
    "task",
    ...(colours.tasks.some((task) => task.family) ? ["family"] : []),
  ];
  const onchange = ({ target }) => colours.groupBy(target.value);
  return select(
    keys.map((key) => [key, `Colour by ${key}`]),
    { "aria-label": "Colour", onchange },
  );
}
