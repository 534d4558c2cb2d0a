// Drag to pan; pinch, or turn the wheel with Ctrl held, to zoom. The bare wheel scrolls the page.

export function followGestures(timeline) {
  const { surface, span } = timeline;
  const held = new Map();
  let travelled = 0;
  const timeAt = (clientX) => timeline.scale.time(timeline.xOf(clientX));
  const release = ({ pointerId }) => held.delete(pointerId);

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || event.target.tagName !== "CANVAS") return;
    surface.setPointerCapture(event.pointerId);
    held.set(event.pointerId, event.clientX);
    travelled = held.size > 1 ? Infinity : 0;
  });
  surface.addEventListener("pointermove", (event) => {
    if (!held.has(event.pointerId)) return timeline.point(event);
    const [before, now] = [held.get(event.pointerId), event.clientX];
    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    held.set(event.pointerId, now);
    travelled += Math.abs(now - before);
    timeline.select(null);
    if (other === undefined) span.set(span.from + (before - now) / timeline.scale.perTime);
    else if (Math.min(Math.abs(now - other), Math.abs(before - other)) > 20) {
      span.zoom(Math.abs(now - other) / Math.abs(before - other), timeAt(other));
    }
  });
  surface.addEventListener("pointerup", (event) => {
    if (release(event) && travelled < 5) timeline.point(event, true);
  });
  surface.addEventListener("pointercancel", release);
  surface.addEventListener("pointerleave", ({ pointerType }) => {
    // A finger leaves as soon as it lifts, and its details should stay to be read.
    if (pointerType === "mouse") timeline.select(null);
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
    timeline.select(null);
    event.preventDefault();
  };
  surface.addEventListener("wheel", onWheel, { passive: false });
}
