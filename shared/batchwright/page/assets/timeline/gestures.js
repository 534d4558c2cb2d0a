// Drag to pan; pinch, or turn the wheel with Ctrl held, to zoom. The bare wheel scrolls the page.

const A_CLICK = 5; // pixels that a pointer may stray

export function followGestures(timeline) {
  const { surface, span } = timeline;
  const held = new Map();
  let [travelled, drag, pressed] = [0, null, null];
  const cancelDrag = () => {
    drag?.cancel();
    drag = null;
  };
  const timeAt = (clientX) => timeline.scale.time(timeline.xOf(clientX));
  const release = ({ pointerId }) => held.delete(pointerId);

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || event.target.tagName !== "CANVAS") return;
    surface.setPointerCapture(event.pointerId);
    held.set(event.pointerId, event.clientX);
    travelled = held.size > 1 ? Infinity : 0;
    cancelDrag();
    [drag, pressed] = [held.size === 1 ? timeline.grab?.(event) : null, event];
  });
  // Or a finger that drags a batch to another unit would scroll the page.
  surface.addEventListener("touchstart", (event) => drag && event.preventDefault(), {
    passive: false,
  });
  surface.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !drag) return;
    event.preventDefault();
    cancelDrag();
    held.clear();
  });
  surface.addEventListener("pointermove", (event) => {
    if (!held.has(event.pointerId)) return timeline.point(event);
    if (drag) {
      const away = Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY);
      travelled = Math.max(travelled, away);
      return travelled >= A_CLICK && drag.move(event);
    }
    const [before, now] = [held.get(event.pointerId), event.clientX];
    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    held.set(event.pointerId, now);
    travelled += Math.abs(now - before);
    timeline.pointAt(null);
    if (other === undefined) span.set(span.from + (before - now) / timeline.scale.perTime);
    else if (Math.min(Math.abs(now - other), Math.abs(before - other)) > 20) {
      span.zoom(Math.abs(now - other) / Math.abs(before - other), timeAt(other));
    }
  });
  surface.addEventListener("pointerup", (event) => {
    if (!release(event)) return;
    if (travelled < A_CLICK) timeline.point(event, true);
    else drag?.drop();
    cancelDrag();
  });
  surface.addEventListener("pointercancel", (event) => {
    release(event);
    cancelDrag();
  });
  surface.addEventListener("pointerleave", ({ pointerType }) => {
    // A finger leaves as soon as it lifts, and its details should stay to be read.
    if (pointerType === "mouse") timeline.pointAt(null);
  });
  surface.addEventListener("dblclick", (event) => span.zoom(2, timeAt(event.clientX)));

  const onWheel = (event) => {
    const pixels = event.deltaMode ? 16 : 1;
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (event.ctrlKey || event.metaKey) {
      const turn = Math.min(Math.max(event.deltaY * pixels, -40), 40);
      span.zoom(Math.exp(-turn / 120), timeAt(event.clientX));
    } else if (sideways) {
      span.set(span.from + ((event.deltaX || event.deltaY) * pixels) / timeline.scale.perTime);
    } else return;
    timeline.pointAt(null);
    event.preventDefault();
  };
  surface.addEventListener("wheel", onWheel, { passive: false });
}
