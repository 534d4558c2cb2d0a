// The plant in the notation of each framework.

import { button, fill, h } from "../kit/dom.js";

const NOTATIONS = { stn: "State-task network", rtn: "Resource-task network", uopss: "UOPSS" };

export class Diagrams {
  /** `fetchSvg` gives a framework's diagram as text, or throws with the reason. */
  constructor(fetchSvg, signal) {
    Object.assign(this, { fetchSvg, chosen: null, address: null });
    this.choices = new Map(
      Object.entries(NOTATIONS).map(([key, name]) => [key, button(name, () => this.open(key))]),
    );
    this.frame = h("div.diagram", { tabindex: 0, role: "group", "aria-label": "Diagram" });
    const size = button("Full size", () =>
      size.setAttribute("aria-pressed", this.frame.classList.toggle("full")),
    );
    const tools = h("div.tools", null, h("div.joined", null, [...this.choices.values()]), size);
    this.element = h("div", null, tools, this.frame);
    signal.addEventListener("abort", () => URL.revokeObjectURL(this.address));
  }

  async open(framework = this.chosen ?? "stn") {
    this.chosen = framework;
    for (const [key, choice] of this.choices)
      choice.setAttribute("aria-pressed", key === framework);
    if (!this.frame.firstChild) fill(this.frame, h("p", null, "Drawing…"));
    try {
      const svg = await this.fetchSvg(framework);
      if (this.chosen !== framework) return;
      URL.revokeObjectURL(this.address);
      // As a picture, a diagram can run no script, whatever its labels say.
      this.address = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
      fill(
        this.frame,
        h("img", { src: this.address, alt: `The plant as a ${NOTATIONS[framework]}` }),
      );
    } catch (error) {
      if (this.chosen === framework) fill(this.frame, h("p", null, `Not drawn: ${error.message}`));
    }
  }
}
