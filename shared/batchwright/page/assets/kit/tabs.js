// Tabs, worked by click or by the arrow keys.

import { button, h } from "./dom.js";

let made = 0;

/** A page has a `title`, an `element`, and may do something on `open` or be `unprinted`. */
export function tabs(label, pages) {
  const choose = (index) => {
    pages.forEach((_, each) => {
      handles[each].setAttribute("aria-selected", each === index);
      handles[each].tabIndex = each === index ? 0 : -1;
      panels[each].classList.toggle("closed", each !== index);
    });
    pages[index].open?.();
  };
  const onkeydown = ({ key, target }) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!move) return;
    const next = (handles.indexOf(target) + move + pages.length) % pages.length;
    choose(next);
    handles[next].focus();
  };
  const panels = pages.map(({ title, element, unprinted }) => {
    const attributes = { role: "tabpanel", id: `panel-${made++}`, "aria-label": title };
    const selector = unprinted ? "div.on-screen" : "div";
    return h(selector, attributes, h("h2.on-paper", null, title), element);
  });
  const handles = pages.map(({ title }, index) =>
    button(title, () => choose(index), { role: "tab", "aria-controls": panels[index].id }),
  );
  choose(0);
  const list = h("div.on-screen", { role: "tablist", "aria-label": label, onkeydown }, handles);
  return h("section.card", { "aria-label": label }, list, panels);
}
