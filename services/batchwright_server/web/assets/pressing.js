// A browser drops a click whose control is drawn again between the press and the release.
// So news waits while a control, or a batch in the chart, is held down.

let press = null;

function follow({ type, buttons, target }) {
  if (
    type === "pointerdown" &&
    buttons === 1 &&
    target.closest("a, button, canvas, [type=checkbox]")
  ) {
    press ??= Promise.withResolvers();
  } else if (press && !buttons) {
    setTimeout(press.resolve); // after the click that this release is about to cause
    press = null;
  }
}

// A move with no button down stands in for a release that a context menu has swallowed.
for (const kind of ["pointerdown", "pointermove", "pointerup", "pointercancel"]) {
  addEventListener(kind, follow, { capture: true });
}

export async function released() {
  while (press) await press.promise;
}
