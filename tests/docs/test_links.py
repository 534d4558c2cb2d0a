from urllib.parse import unquote, urlsplit

import pytest

from tests.docs.pages import PAGES, Page
from tests.support import ROOT


def local_links(page):
    for link in page.links:
        parts = urlsplit(link)
        if not parts.scheme and not parts.netloc:
            target = page.path.parent / unquote(parts.path) if parts.path else page.path
            yield link, target.resolve(), unquote(parts.fragment)


def broken_links(page):
    return [
        link
        for link, target, anchor in local_links(page)
        if not target.exists()
        or (anchor and target.suffix == ".md" and anchor not in Page(target).anchors)
    ]


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    assert broken_links(PAGES[name]) == []


def test_the_readme_lists_every_page():
    listed = {target for _, target, _ in local_links(PAGES["README.md"])}
    assert sorted(set(ROOT.glob("docs/*.md")) - listed) == []


def test_a_missing_page_picture_or_heading_is_found(tmp_path):
    (tmp_path / "a.md").write_text("# `solve`: the command\n\n## Twice\n\n## Twice\n")
    (tmp_path / "b.md").write_text(
        "[1](a.md#solve-the-command) [2](a.md#twice-1) [3](https://example.com/x)\n\n"
        "[4](c.md) [5](a.md#thrice) ![6](gone.png) [7](#nowhere)\n"
    )
    assert broken_links(Page(tmp_path / "b.md")) == ["c.md", "a.md#thrice", "gone.png", "#nowhere"]
