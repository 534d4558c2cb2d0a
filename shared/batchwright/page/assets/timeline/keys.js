// The keyboard walks from batch to batch and from row to row.

export const KEY_HELP =
  "Arrow keys go from batch to batch; Enter selects; plus and minus zoom; 0 shows all.";

export function followKeys(timeline) {
  const { surface, span } = timeline;
  const rows = () => timeline.rows.filter((row) => row.itemAt || row.items?.length);
  const go = (row, item) => {
    if (!row || !item) return;
    // A selection goes along, so that no key acts on a batch that has been left behind.
    if (timeline.home() && item.kind === "batch") timeline.onOpen(item);
    timeline.visit(row, item);
  };
  const enter = () => {
    const item = timeline.home();
    if (item) go(timeline.rowOf(item), item);
    else go(rows()[0], rows()[0] && nearest(rows()[0], span.from));
  };

  const along = (row, item, move) => {
    if (!row.items) return go(row, row.itemAt(item.start + move * timeline.plan.clock.step));
    return go(row, row.items[row.items.indexOf(item.members?.[0] ?? item) + move]);
  };
  const across = (row, item, move) => {
    const next = rows()[rows().indexOf(row) + move];
    return go(next, next && nearest(next, item.start));
  };
  const moves = {
    ArrowLeft: (row, item) => along(row, item, -1),
    ArrowRight: (row, item) => along(row, item, 1),
    ArrowUp: (row, item) => across(row, item, -1),
    ArrowDown: (row, item) => across(row, item, 1),
    Home: (row) => go(row, row.items?.[0] ?? row.itemAt(0)),
    End: (row) => go(row, row.items?.at(-1) ?? row.itemAt(span.horizon)),
    PageUp: (row, item) => go(row, nearest(row, item.start - span.length)),
    PageDown: (row, item) => go(row, nearest(row, item.start + span.length)),
    Enter: (row, item) => timeline.onOpen(item),
    " ": (row, item) => timeline.onOpen(item),
  };
  const zoom = (factor) => span.zoom(factor, timeline.pointed?.item.start);
  const views = {
    "+": () => zoom(1.5),
    "=": () => zoom(1.5),
    "-": () => zoom(1 / 1.5),
    0: () => span.whole(),
    Escape: () => {
      timeline.onOpen(null);
      timeline.pointAt(null);
    },
  };

  surface.addEventListener("keydown", (event) => {
    if (event.target !== surface || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.defaultPrevented) return;
    const [{ pointed }, home] = [timeline, timeline.home()];
    if (views[event.key]) views[event.key]();
    else if (!moves[event.key]) return;
    else if (home && (!pointed || pointed.item.kind === "batch"))
      moves[event.key](timeline.rowOf(home), home);
    else if (pointed) moves[event.key](pointed.row, pointed.item);
    else enter();
    event.preventDefault();
  });
  surface.addEventListener("focus", () => surface.matches(":focus-visible") && enter());
  surface.addEventListener("blur", () => timeline.pointAt(null));
}

export function nearest(row, time) {
  if (row.itemAt) return row.itemAt(time);
  const distance = (item) => Math.abs(item.start - time);
  return row.items.reduce(
    (best, item) => (distance(item) < distance(best) ? item : best),
    row.items[0],
  );
}
