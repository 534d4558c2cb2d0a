// Elements are built here and nowhere else, and every string becomes a text node.

/** h("a.button", { href, onclick }, "text", child). Null and false leave a thing out. */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== null && value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? "" : value);
    }
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(Infinity)) if (child || child === 0) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
}

/** Leaves equal text alone, so that a selection survives and a screen reader stays quiet. */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Draws again, and gives the focus back to the control with the same `data-key`. */
export function refill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  fill(element, ...children);
  if (!key) return;
  const controls = [...element.querySelectorAll("[data-key]")];
  controls.find((control) => control.dataset.key === key)?.focus({ preventScroll: true });
}

export function button(label, onclick, attributes) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/** `choices` are pairs of a value and its label. */
export function select(choices, attributes) {
  return h(
    "select",
    attributes,
    choices.map(([value, label]) => h("option", { value }, label)),
  );
}

export function badge(text, tone) {
  return h(`span.badge.${tone}`, null, text);
}

export function card(title, tools, ...content) {
  const header = h("header", null, h("h2", null, title), tools);
  return h("section.card", { "aria-label": title }, header, content);
}

/** A list of terms and their values, without those that have none. */
export function facts(pairs) {
  const given = pairs.filter((pair) => pair?.[1]);
  return h(
    "dl.facts",
    null,
    given.map(([term, value]) => [h("dt", null, term), h("dd", null, value)]),
  );
}

/** Labels, such as a customer, as small pairs of a name and a text. */
export function labelList(labels) {
  return Object.entries(labels ?? {}).map(([name, text]) =>
    h("span.labelled", null, h("small", null, name), " ", text),
  );
}

/** A button that looks like a link, and is plain text on paper. */
export function linkButton(label, onclick, key) {
  return button(label, onclick, { class: "link", "data-key": key });
}
