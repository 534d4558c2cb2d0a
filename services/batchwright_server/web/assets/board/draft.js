// What a planner has changed on the board, and not yet planned with.

/**
 * An edit has a `kind`, and is one of:
 *   pin      `id`, and the `unit`, `copy`, `start` and `size` that the batch is to have
 *   unpin    `id`
 *   report   `id`, and `actual`: how the batch really went
 *   order    `order`, as a problem has it
 *   count    `material` and `amount`
 *   now      `time`
 * A later edit takes the place of an earlier one about the same thing.
 */
function subjectOf(edit) {
  const kind = edit.kind === "unpin" ? "pin" : edit.kind;
  return JSON.stringify([kind, edit.id ?? edit.order?.name ?? edit.material]);
}

/** The present, if the plan covers it, and never before the plan's own now. */
function present({ clock, plant }) {
  const time = clock.dated ? clock.timeOf(Date.now()) : 0;
  return Math.max(time < clock.horizon ? clock.onGrid(time, Math.ceil) : 0, plant.now ?? 0);
}

export class Draft extends EventTarget {
  history = [];
  /** What no replan can get round, as far as the server has said. */
  conflicts = [];

  /** With a `jobId`, the edits outlast a reload of the tab. */
  constructor(plan, jobId) {
    super();
    Object.assign(this, { plan, present: present(plan), key: `batchwright.draft.${jobId}` });
    try {
      this.edits = (jobId && JSON.parse(sessionStorage.getItem(this.key))) || [];
    } catch {
      this.edits = []; // storage is off
    }
  }

  of(kind) {
    return this.edits.filter((edit) => edit.kind === kind);
  }

  find(like) {
    return this.edits.find((edit) => subjectOf(edit) === subjectOf(like));
  }

  /** The edits that a replan would be about. */
  get changes() {
    return this.edits.filter(({ kind }) => kind !== "now");
  }

  /** A batch that is reported on has begun, so a report may move this on. */
  get now() {
    const { clock, byId } = this.plan;
    const begun = this.of("report").map(({ id, actual }) =>
      clock.onGrid(Math.max(byId.get(id).start, actual.start ?? -Infinity) + clock.step),
    );
    return Math.max(this.find({ kind: "now" })?.time ?? this.present, ...begun);
  }

  put(edit) {
    this.change([...this.edits.filter((each) => subjectOf(each) !== subjectOf(edit)), edit]);
  }

  drop(like) {
    this.change(this.edits.filter((each) => subjectOf(each) !== subjectOf(like)));
  }

  change(edits) {
    this.history.push(this.edits);
    this.keep(edits);
  }

  undo() {
    if (this.history.length > 0) this.keep(this.history.pop());
  }

  keep(edits) {
    Object.assign(this, { edits, conflicts: [] });
    try {
      if (edits.length > 0) sessionStorage.setItem(this.key, JSON.stringify(edits));
      else sessionStorage.removeItem(this.key);
    } catch {
      // Storage is off, so the edits last as long as the page.
    }
    this.dispatchEvent(new Event("change"));
  }
}
