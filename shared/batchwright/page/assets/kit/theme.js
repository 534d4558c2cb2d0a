// Light and dark. Charts take their colours from the style sheet, and are told when those change.

import { button, h } from "./dom.js";

const INKS = [
  "ink",
  "faint",
  "rule",
  "paper",
  "shade",
  "accent",
  "alarm",
  "caution",
  "past",
  "quality",
  "good",
  "level",
];
const STORED = "batchwright.theme";
const system = matchMedia("(prefers-color-scheme: dark)");
const changes = new EventTarget();
let chosen = remembered();
let inks = null;
let printing = false;

function remembered(theme) {
  try {
    if (theme) localStorage.setItem(STORED, theme);
    return localStorage.getItem(STORED);
  } catch {
    return theme; // storage is off, so the choice lasts as long as the page
  }
}

function isDark() {
  return !printing && (chosen ? chosen === "dark" : system.matches);
}

function restyle() {
  document.documentElement.dataset.theme = isDark() ? "dark" : "light";
  inks = null;
  changes.dispatchEvent(new Event("change"));
}

export function theme() {
  if (!inks) {
    const probe = document.body.appendChild(h("span"));
    inks = { font: getComputedStyle(probe).fontFamily };
    for (const name of INKS) {
      probe.style.color = `var(--${name})`;
      inks[name] = getComputedStyle(probe).color;
    }
    probe.remove();
  }
  return inks;
}

export function isPrinting() {
  return printing;
}

/** Called when the colours change, and before and after printing. */
export function onRestyle(listener, signal) {
  changes.addEventListener("change", listener, { signal });
}

export function themeSwitch() {
  const label = () => (isDark() ? "Light theme" : "Dark theme");
  const control = button(label(), () => {
    chosen = remembered(isDark() ? "light" : "dark");
    restyle();
  });
  onRestyle(() => (control.textContent = label()));
  return control;
}

system.addEventListener("change", restyle);
for (const moment of ["beforeprint", "afterprint"]) {
  addEventListener(moment, () => {
    printing = moment === "beforeprint";
    restyle();
  });
}
restyle();
