"""The system's Chromium, and what tests do with the chart in it."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

PATIENCE_MS = 120_000
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


def section(page, name):
    return page.get_by_role("region", name=name, exact=True)


def tile(page, label):
    return page.locator(f".tiles dt:text-is('{label}') + dd")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def row_of(page, label):
    return page.locator(".timeline.on-screen .row").filter(has=page.get_by_title(label, exact=True))


def spot(page, label, share, down=0.7):
    """The place in the window that lies a share of the way along a row of the chart."""
    canvas = row_of(page, label).first.locator("canvas")
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    return box["x"] + share * (box["width"] - 16), box["y"] + down * box["height"]


def details(page):
    """What the tooltip says: its title under "", and each fact under its term."""
    return dict(
        page.locator(".tooltip").first.evaluate(
            """tip => [...tip.querySelectorAll("b, dd")]
                .map(each => [each.previousSibling?.textContent ?? "", each.textContent])"""
        )
    )


def pointed_at(page, label, share, down=0.7):
    page.mouse.move(*spot(page, label, share, down))
    return details(page)


def is_lit(page, label, share):
    """Whether the bar there is drawn in full, and not faded."""
    return pixel(page, label, share)[3] == 255


def pixel(page, label, share):
    """Red, green, blue and opacity near the foot of a bar, once the next frame is drawn."""
    return (
        row_of(page, label)
        .first.locator("canvas")
        .evaluate(
            """async (canvas, share) => {
                await new Promise(requestAnimationFrame);
                const copy = new OffscreenCanvas(1, 1).getContext("2d");
                copy.drawImage(canvas, -Math.round(share * (canvas.width - 16)), -44);
                return [...copy.getImageData(0, 0, 1, 1).data];
            }""",
            share,
        )
    )
