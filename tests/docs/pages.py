"""The manual's pages: their marked examples, their links and their headings.

A comment on the line before a fenced block marks it:

    <!-- run -->          a `console` block with `$ ` prompts, or a `python` block, must succeed
    <!-- run exit=3 -->   its last command must end with this code
    <!-- run match -->    it must print the lines shown, in order; `...` stands for anything
    <!-- problem -->      a `json` or `yaml` block must be a sound problem
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt

from tests.support import ROOT

MARK = re.compile(r"<!--\s*(run|problem)\b(.*?)-->\s*")
LANGUAGES = {"run": ("console", "python"), "problem": ("json", "yaml")}


@dataclass(frozen=True)
class Example:
    where: str
    kind: str
    language: str
    text: str
    exit: int = 0
    match: bool = False


@dataclass(frozen=True)
class Page:
    path: Path

    @cached_property
    def tokens(self):
        return MarkdownIt().enable("table").parse(self.path.read_text())

    def examples(self, kind):
        found = []
        for token, following in pairwise([*self.tokens, None]):
            if token.type == "html_block" and (mark := MARK.fullmatch(token.content.strip())):
                found.append(example(f"{self.path.name}:{token.map[0] + 1}", mark, following))
        return [each for each in found if each.kind == kind]

    @property
    def links(self):
        for token in self.tokens:
            for part in [token, *(token.children or ())]:
                if part.type in ("link_open", "image"):
                    yield part.attrs.get("href", part.attrs.get("src"))
                elif part.type in ("html_block", "html_inline"):
                    yield from re.findall(r'\b(?:href|src|srcset)="([^"]*)"', part.content)

    @property
    def anchors(self):
        """The headings as GitHub names them."""
        seen = Counter()
        for token, title in pairwise(self.tokens):
            if token.type == "heading_open":
                words = "".join(part.content for part in title.children)
                name = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
                yield f"{name}-{seen[name]}" if seen[name] else name
                seen[name] += 1


def example(where, mark, block):
    kind, options = mark[1], {}
    language = block.info.strip() if block and block.type == "fence" else None
    assert language in LANGUAGES[kind], f"{where}: a block of {LANGUAGES[kind]} must follow"
    for word in mark[2].split():
        known = re.fullmatch(r"match|exit=(\d+)", word)
        assert known and language == "console", f"{where}: {word} means nothing here"
        options |= {"exit": int(known[1])} if known[1] else {"match": True}
    return Example(where, kind, language, block.content, **options)


PAGES = {
    str(path.relative_to(ROOT)): Page(path)
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*.md")])
}
