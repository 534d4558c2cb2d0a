// The keys that change a batch, while the chart has the focus.

export const SHORTCUT_HELP =
  "Shift and an arrow moves the batch. P pins, M moves to a typed time, O is an overrun, " +
  "S scrap, R a rush order, and Ctrl Z undoes.";

export function followShortcuts({ timeline, selection }, board) {
  const { surface } = timeline;
  const sideways = (steps) => (batch) => {
    const { clock } = timeline.plan;
    board.move(batch, { start: clock.onGrid(Math.max(batch.start + steps * clock.step, 0)) });
  };
  const across = (side) => (batch) => {
    const able = timeline.plan.lanes.filter((lane) => lane.modes.has(batch.task));
    const lane = able[able.indexOf(batch.lane) + side];
    if (lane) board.move(batch, { lane });
    else board.tray.refuse(`No unit ${side < 0 ? "above" : "below"} can run ${batch.task}.`);
  };
  const shifted = {
    ArrowLeft: sideways(-1),
    ArrowRight: sideways(1),
    ArrowUp: across(-1),
    ArrowDown: across(1),
  };
  const onkeydown = (event) => {
    if (event.target !== surface || event.altKey) return;
    const key = event.key.toLowerCase();
    const held = event.ctrlKey || event.metaKey;
    const pointed = timeline.pointed?.item;
    const batch = selection.batch ?? (pointed?.kind === "batch" && pointed);
    const act = (event.shiftKey && shifted[event.key]) || board.commands.get(key)?.act;
    if (held && key === "z") board.draft.undo();
    else if (!held && key === "r") board.addOrder();
    else if (held || !act || !batch) return;
    else {
      selection.ofBatch(batch.id);
      act(batch);
    }
    event.preventDefault();
  };
  // Ahead of the keys that walk the chart.
  surface.addEventListener("keydown", onkeydown, { capture: true });
  surface.ariaDescription += ` ${SHORTCUT_HELP}`;
}
