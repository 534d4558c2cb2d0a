// Fields, dialogs, and the server's refusals beside them.

import { button, fill, h } from "../view/kit/dom.js";
import { finding } from "../view/sections/notices.js";
import { Refusal } from "./api.js";

export const PROBLEM_FILES = ".json,.yaml,.yml,.xlsx,.xlsm,.zip";
export const ORDER_FILES = ".csv,.tsv,.txt,.xlsx,.json,.yaml,.yml";

export function field(label, control, hint) {
  return h(
    "div.field",
    null,
    h("label", null, h("span", null, label), control),
    hint && h("small", null, hint),
  );
}

export function refusal(title, error) {
  if (!(error instanceof Refusal)) throw error;
  const errors = h("ul.findings.bad", null, error.errors.map(finding));
  return h("div.refusal", { role: "alert" }, h("b", null, title), errors);
}

/** Stays open, with what was typed, for as long as `act` is refused. */
export function openDialog({ title, content, confirm, tone = "primary", failure, act }) {
  const faults = h("div");
  const go = confirm && h(`button.${tone}`, null, confirm);
  const onsubmit = async (event) => {
    event.preventDefault();
    go.disabled = true;
    try {
      await act();
      dialog.close();
    } catch (error) {
      fill(faults, refusal(failure, error));
      go.disabled = false;
      go.focus();
    }
  };
  const buttons = h(
    "div.tools",
    null,
    button(confirm ? "Cancel" : "Close", () => dialog.close()),
    go,
  );
  const form = h("form", { onsubmit }, h("h2", null, title), content, faults, buttons);
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() }, form);
  document.querySelector("main").append(dialog);
  dialog.showModal();
}

export function numberInput(value, attributes) {
  return h("input", { type: "number", min: 0, step: "any", required: true, value, ...attributes });
}

/** Refuses what a dialog was given, in words of the page's own. */
export function refuse(message) {
  throw new Refusal(422, [{ message }]);
}
