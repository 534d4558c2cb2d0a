// How the search went: the best schedule, the bound, the gap between them, and the time it took.

import { fill, h } from "../kit/dom.js";
import { percent, seconds } from "../kit/figures.js";
import { worthText } from "../objectives.js";
import { Convergence } from "./convergence.js";
import { tile } from "./summary.js";

export class Search {
  constructor(plant, clock, signal) {
    Object.assign(this, { plant, clock, tiles: h("dl.tiles") });
    this.convergence = new Convergence(plant.maximises, signal);
    this.element = h(
      "section.card.search",
      { "aria-label": "Search" },
      h("div", null, h("h2", null, "Search"), this.tiles),
      this.convergence.element,
    );
  }

  /** `now` is a job or a result. */
  show(now, points) {
    const worth = (value) => worthText(value, this.plant, this.clock);
    fill(
      this.tiles,
      now.status !== "infeasible" && [
        tile("Best found", worth(now.objective)),
        tile("Bound", worth(now.bound), { about: "No schedule can do better than this." }),
        tile("Gap", percent(now.gap), {
          about: "How much better a schedule could be, at the most.",
        }),
      ],
      tile("Solve time", seconds(now.seconds ?? 0)),
    );
    this.convergence.show(points);
  }
}
