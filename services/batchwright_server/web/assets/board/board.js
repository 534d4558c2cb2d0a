// The board: the chart of a job that has ended, on which a planner gathers changes for a replan.

import { button, fill, h, say } from "../../view/kit/dom.js";
import { Refusal } from "../api.js";
import { released } from "../pressing.js";
import { askCount, askMove, askNow, askOverrun, askScrap } from "./dialogs.js";
import { allowDragging } from "./dragging.js";
import { askRushOrder } from "./rush.js";
import { followShortcuts, SHORTCUT_HELP } from "./shortcuts.js";
import { samePlace, sketch } from "./sketch.js";
import { Tray } from "./tray.js";
import { tryDraft } from "./trial.js";
import { batchName } from "./wording.js";

const QUIET_MILLISECONDS = 200; // a key that is held down asks the server only once

export class Board {
  trial = null;

  /** `problem` is the job's, as it was sent. `onReplan` opens the dialog of a replan. */
  constructor({ jobId, problem, draft, schedule, onReplan }, signal) {
    Object.assign(this, { jobId, problem, draft, schedule, signal });
    this.tray = new Tray(draft, {
      setNow: () => askNow(draft),
      replan: onReplan,
      visit: ({ id }) => (id ? schedule.goToBatch(id) : schedule.focus()),
      mend: ({ id, mend }) => this.move(schedule.plan.byId.get(id), mend),
      leave: () => schedule.focus(),
    });
    const command = (key, label, act) => {
      const press = () => act(schedule.selection.batch);
      const hints = { "aria-keyshortcuts": key.toUpperCase(), title: `Key: ${key.toUpperCase()}` };
      return [key, { act, button: button(label, press, hints) }];
    };
    this.commands = new Map([
      command("p", "Pin", (batch) => this.togglePin(batch)),
      command("m", "Move…", (batch) => this.askMove(batch)),
      command("o", "Overrun…", (batch) => this.askReport(batch, askOverrun)),
      command("s", "Scrap…", (batch) => this.askReport(batch, askScrap)),
    ]);
    this.mount();
    draft.addEventListener("change", () => this.follow());
    schedule.selection.addEventListener("change", () => this.showCommands());
    this.follow();
  }

  mount() {
    const { schedule } = this;
    fill(
      schedule.inspector.actions,
      [...this.commands.values()].map((each) => each.button),
    );
    schedule.dock.append(this.tray.element);
    this.caveat = h("p.on-paper.fault", null, "This chart has changes that are not planned yet.");
    schedule.legend.before(this.caveat);
    schedule.tools.before(
      h(
        "div.tools.on-screen.adding",
        null,
        button("Rush order…", () => this.addOrder(), { "aria-keyshortcuts": "R" }),
        button("Stock count…", () => askCount(this.draft)),
      ),
    );
    fill(
      schedule.hint,
      "Select a batch to see its chain and its orders, or drag it to another time or unit. ",
      "Drag the ground to pan. Pinch, or scroll with Ctrl, to zoom. ",
      h("span.by-key", null, `Keys: arrows walk, and Enter selects. ${SHORTCUT_HELP}`),
    );
    allowDragging(schedule, this);
    followShortcuts(schedule, this);
  }

  showCommands() {
    const { batch } = this.schedule.selection;
    this.schedule.inspector.actions.hidden = !batch;
    if (!batch) return;
    const [pin, move] = ["p", "m"].map((key) => this.commands.get(key).button);
    say(pin, batch.pinned ? "Unpin" : "Pin");
    pin.hidden = move.hidden = this.hasBegun(batch);
  }

  hasBegun({ start, origin }) {
    return !origin && start < this.draft.now;
  }

  /** True if the batch is still to run. Otherwise the tray says that it is not. */
  mayPlace(batch) {
    const now = this.draft.plan.clock.at(this.draft.now);
    const advice = "Report how it went, or set an earlier time for now.";
    if (this.hasBegun(batch))
      this.tray.refuse(`${batchName(batch)} began before ${now}. ${advice}`);
    return !this.hasBegun(batch);
  }

  togglePin(batch) {
    if (!this.mayPlace(batch)) return;
    const { id, unit, copy, start, size } = batch;
    const wasPinned = this.draft.plan.byId.get(id).pinned;
    if (batch.pinned !== wasPinned) this.draft.drop({ kind: "pin", id });
    else
      this.draft.put(
        wasPinned ? { kind: "unpin", id } : { kind: "pin", id, unit, copy, start, size },
      );
  }

  askMove(batch) {
    if (this.mayPlace(batch)) askMove(batch, this.schedule.plan, (to) => this.move(batch, to));
  }

  askReport(batch, ask) {
    if (!batch.origin) return ask(batch, this.draft);
    return this.tray.refuse(`${batchName(batch)} is to be moved. Take that back to report on it.`);
  }

  addOrder() {
    askRushOrder(this.draft, this.problem);
  }

  /** A batch that is moved is pinned where it lands. */
  move(batch, { lane = batch.lane, start = batch.start, size = batch.size }) {
    const { draft, schedule } = this;
    if (!this.mayPlace(batch)) return;
    schedule.selection.ofBatch(batch.id);
    if (!lane.modes.has(batch.task)) {
      const able = draft.plan.plant.units.filter(({ modes }) =>
        modes.some((m) => m.task === batch.task),
      );
      const names = new Intl.ListFormat("en-GB").format(able.map(({ name }) => name));
      this.tray.refuse(`${lane.name} cannot run ${batch.task}. It runs on ${names}.`);
      return;
    }
    const planned = draft.plan.byId.get(batch.id);
    const isBack = Math.abs(start - planned.start) < draft.plan.clock.step / 2;
    const pin = { kind: "pin", id: batch.id, unit: lane.unit.name, copy: lane.copy, size };
    pin.start = isBack ? planned.start : start;
    if (!samePlace(pin, planned) || size !== planned.size) draft.put(pin);
    else if (batch.origin) draft.drop(pin);
    const moved = schedule.selection.batch;
    schedule.timeline.visit(schedule.timeline.rowOf(moved), moved);
  }

  /** Draws the draft at once, and again when the server has tried it. */
  follow() {
    this.asking?.abort();
    clearTimeout(this.timer);
    const isEmpty = this.draft.changes.length === 0;
    if (isEmpty) this.trial = { batches: [], conflicts: [], violations: [] };
    else this.timer = setTimeout(() => this.ask(), QUIET_MILLISECONDS);
    this.caveat.hidden = isEmpty;
    this.tray.show();
    this.tray.showTrial(isEmpty ? this.trial : null);
    this.draw();
  }

  async ask() {
    this.asking = new AbortController();
    const signal = AbortSignal.any([this.signal, this.asking.signal]);
    try {
      this.trial = await tryDraft(this.jobId, this.draft, this.problem, this.trial, signal);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Refusal)) throw error;
      this.trial = { batches: [], conflicts: [], violations: [] };
      this.tray.refuse(`The changes could not be checked. ${error.message}`);
    }
    await released();
    if (signal.aborted) return;
    this.draft.conflicts = this.trial.conflicts;
    this.tray.showTrial(this.trial);
    this.draw();
  }

  draw() {
    const { draft, schedule } = this;
    const due = draft
      .of("order")
      .map(({ order }) => ({ time: order.due, label: `${order.name} due`, ink: "accent" }));
    schedule.flags = draft.now > 0 ? [{ time: draft.now, label: "Now", ink: "ink" }, ...due] : due;
    schedule.showLanes(sketch(draft, this.trial));
  }
}
