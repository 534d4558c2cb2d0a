// The changes that wait for a replan, and the rules that they break.

import { button, fill, h, linkButton, refill, say } from "../../view/kit/dom.js";
import { counted } from "../../view/kit/figures.js";
import { editText } from "./wording.js";

const MOST_SHOWN = 2;

export class Tray {
  /** `actions` are `setNow`, `replan`, `visit` an edit, `mend` a conflict, and `leave` the tray. */
  constructor(draft, actions) {
    Object.assign(this, { draft, actions, everyRule: false });
    this.list = h("ul.chips");
    this.note = h("p.fault", { role: "alert" });
    this.rules = h("div.rules", { role: "status" });
    this.now = button("", actions.setNow, { title: "What began before this stays as it was." });
    this.replan = button("", actions.replan, { class: "primary" });
    const tools = h(
      "div.tools",
      null,
      this.now,
      button("Undo", () => this.keepingFocus(() => draft.undo())),
      button("Discard", () => this.keepingFocus(() => draft.change([]))),
      this.replan,
    );
    const about = h("div.about", null, this.note, this.list, this.rules);
    this.tools = tools;
    this.element = h("section.tray", { "aria-label": "Your changes", hidden: true }, about, tools);
  }

  /** A control may go away with what it acts on. */
  keepingFocus(act) {
    act();
    if (this.element.hidden || !this.element.contains(document.activeElement)) this.actions.leave();
  }

  /** Says why something was not done, until the next change. */
  refuse(message) {
    say(this.note, message);
    this.element.hidden = false;
    this.tools.hidden = this.draft.edits.length === 0;
  }

  show() {
    const { draft } = this;
    const entry = (edit, index) => {
      const text = editText(edit, draft.plan);
      const drop = () => this.keepingFocus(() => draft.drop(edit));
      return h(
        "li.edit",
        null,
        linkButton(text, () => this.actions.visit(edit), `edit ${index}`),
        button("×", drop, { class: "quiet", "aria-label": `Take back: ${text}` }),
      );
    };
    fill(this.note);
    refill(this.list, draft.changes.map(entry));
    say(this.now, `Now: ${draft.plan.clock.at(draft.now)}`);
    const count = draft.changes.length;
    say(this.replan, count ? `Replan with ${counted(count, "change")}` : "Replan from now");
    this.element.hidden = this.tools.hidden = draft.edits.length === 0;
  }

  /** `trial` is null while the server is being asked. */
  showTrial(trial) {
    this.rules.ariaBusy = String(!trial);
    if (!trial) return;
    const { conflicts, violations } = trial;
    const conflict = (each, index) => {
      const mend = () => this.keepingFocus(() => this.actions.mend(each));
      const offer = each.mend && linkButton(each.offer, mend, `mend ${index}`);
      return h("li", null, h("b", null, "Cannot be planned: "), each.text, " ", offer);
    };
    const left = this.everyRule ? 0 : violations.length - MOST_SHOWN;
    const showAll = () =>
      this.keepingFocus(() => {
        this.everyRule = true;
        this.showTrial(trial);
      });
    const broken = [
      h("small", null, "The replan must move other batches, because as they stand:"),
      h(
        "ul",
        null,
        (left > 0 ? violations.slice(0, MOST_SHOWN) : violations).map(({ message }) =>
          h("li", null, message),
        ),
      ),
      left > 0 && linkButton(`and ${left} more`, showAll, "more"),
    ];
    const fits = trial.batches.length > 0 && h("small.fits", null, "What is moved breaks no rule.");
    refill(
      this.rules,
      conflicts.length > 0
        ? h("ul.impossible", null, conflicts.map(conflict))
        : violations.length > 0
          ? broken
          : fits,
    );
  }
}
