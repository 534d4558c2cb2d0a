"""How smoothly the Gantt chart moves in Chromium: `python -m benchmarks.gantt`."""

from __future__ import annotations

import statistics
import tempfile
from pathlib import Path

import psutil
from playwright.sync_api import Page

from batchwright.page import render_page
from tests.page.plans import busy_works
from tests.web.chromium import chromium

FRAMES = 240
# One turn of the wheel in each frame, through the page's own handlers.
MOVE = """async ([frames, turn, reverseEvery]) => {
    const canvas = document.querySelectorAll(".timeline canvas")[1];
    const { left, top, width } = canvas.getBoundingClientRect();
    const at = { clientX: left + width / 2, clientY: top + 30, bubbles: true, cancelable: true };
    const times = [];
    for (let frame = 0; frame <= frames; frame += 1) {
        const sign = Math.floor(frame / reverseEvery) % 2 ? -1 : 1;
        const deltas = { deltaX: sign * (turn.deltaX ?? 0), deltaY: sign * (turn.deltaY ?? 0) };
        canvas.dispatchEvent(new WheelEvent("wheel", { ...at, ...turn, ...deltas }));
        times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, index) => time - times[index]);
}"""
# By name: presses of "Zoom in" beforehand, the turn of the wheel, and frames before it reverses.
MOVES = {
    "Zoom, nearly all in view": (0, {"deltaY": -1, "ctrlKey": True}, 10),
    "Zoom, from all to a day": (0, {"deltaY": -8, "ctrlKey": True}, 56),
    "Pan, half in view": (1, {"deltaX": 12}, 40),
    "Pan, with labels on the bars": (4, {"deltaX": 12}, FRAMES),
}


def processor_seconds() -> float:
    """Of all the browser's processes. With no graphics card, they also draw every pixel."""
    return sum(sum(each.cpu_times()[:2]) for each in psutil.Process().children(recursive=True))


def measure(page: Page, closer: int, turn: dict[str, int], reverse_every: int) -> list[str]:
    for button in ["Show all"] + closer * ["Zoom in"]:
        page.get_by_role("button", name=button, exact=True).click()
    before = processor_seconds()
    frames = page.evaluate(MOVE, [FRAMES, turn, reverse_every])
    work = 1000 * (processor_seconds() - before) / FRAMES
    slow = statistics.quantiles(frames, n=20)[-1]
    return [f"{1000 / statistics.mean(frames):.0f}", f"{slow:.0f} ms", f"{work:.0f} ms"]


def main() -> None:
    problem, result = busy_works()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder, "plan.html")
        path.write_text(render_page(problem, result), "utf-8")
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(path.as_uri())
        opened = page.evaluate("new Promise(requestAnimationFrame).then(() => performance.now())")
        counts = [f"{len(result[key]):,} {key}" for key in ("batches", "cleanings", "quality_runs")]
        print(f"Chromium {browser.version}; {problem.time.periods:,} periods,", ", ".join(counts))
        print(f"The file of {path.stat().st_size / 1e6:.1f} MB opens in {opened / 1000:.1f} s.\n")
        print("| Move | Frames a second | 95th percentile of a frame | Processor time a frame |")
        print("| --- | --- | --- | --- |")
        for name, move in MOVES.items():
            print("|", " | ".join([name, *measure(page, *move)]), "|")


if __name__ == "__main__":
    main()
