// Asking for an API key, on a server that wants one.

import { button, fill, h, say } from "../view/kit/dom.js";
import { access, get, keepKey } from "./api.js";
import { field } from "./forms.js";

/** Learns who the key's holder is; the role stays null if the server does not know the key. */
export async function admit(key = access.key) {
  const { admitted, name = null, role = null } = await get("web/access", { key });
  Object.assign(access, { name, role });
  return admitted;
}

export function signIn(main, onDone) {
  const key = h("input", { type: "password", required: true, autocomplete: "current-password" });
  const lasting = h("input", { type: "checkbox" });
  const fault = h(
    "p.fault",
    { role: "alert" },
    access.key && "The key that you used is no longer valid.",
  );
  const onsubmit = async (event) => {
    event.preventDefault();
    const secret = key.value.trim();
    try {
      // Anything but plain ASCII is no key, and could not be sent in a header.
      if (!/^[!-~]+$/.test(secret) || !(await admit(secret)))
        throw new Error("The server does not know this key.");
      keepKey(secret, lasting.checked);
      onDone();
    } catch (error) {
      say(fault, error.message);
    }
  };
  const form = h(
    "form.card.narrow",
    { onsubmit },
    h("h1", null, "Sign in"),
    h(
      "p",
      null,
      "This server needs an API key. Its operator makes one with ",
      h("code", null, "batchwright keys add"),
      ".",
    ),
    // A password manager files the key under a user's name.
    h("input", { autocomplete: "username", value: "Batchwright API key", hidden: true }),
    field("API key", key),
    h("label.check", null, lasting, "Keep me signed in on this device"),
    fault,
    h("button.primary", null, "Sign in"),
  );
  fill(main, form);
  key.focus();
}

export function signOut(onDone) {
  const leave = () => {
    keepKey(null);
    access.role = access.name = null;
    onDone();
  };
  const who = access.role === "read" ? `${access.name} (read only)` : access.name;
  return [h("span.hint", null, who), button("Sign out", leave)];
}
