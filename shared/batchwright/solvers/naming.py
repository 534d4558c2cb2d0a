"""A program's names as text that every reader of LP and MPS files accepts."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

from batchwright.solvers.program import Name

_LONGEST_NAME = 90  # CBC's limit is 100, and a suffix may follow
_LONGEST_WORD = 24


class Namer:
    """Writes `("w", "Mixer 2", "Grün", 3)` as `w(Mixer_2,Grun,3)`.

    A word is spelt the same in every name, and two words that would look alike are numbered.
    """

    def __init__(self) -> None:
        self.words: dict[str, str] = {}  # each text, with its spelling
        self._spellings = _Numbering()
        self._names = _Numbering()

    def texts(self, names: Iterable[Name]) -> list[str]:
        """The names, unlike each other and all that came before."""
        return [self._names.unique(self._text(name)) for name in names]

    def _text(self, name: Name) -> str:
        symbol, *subscripts = name or ("unnamed",)
        return f"{symbol}({','.join(self._flatten(subscripts))}"[:_LONGEST_NAME] + ")"

    def _flatten(self, parts: Iterable[object]) -> Iterator[str]:
        """A part is a text, a number, None, a tuple of parts, or a thing with `subscripts`."""
        for part in parts:
            if isinstance(part, str):
                if part not in self.words:
                    self.words[part] = self._spellings.unique(plain_word(part))
                yield self.words[part]
            elif isinstance(inner := getattr(part, "subscripts", part), tuple):
                yield from self._flatten(inner)
            else:
                yield "none" if part is None else str(part).replace("-", "minus")


def plain_word(text: str) -> str:
    """A text in ASCII letters, digits and underscores, without its accents."""
    letters = unicodedata.normalize("NFKD", text.replace("ß", "ss")).encode("ascii", "ignore")
    return re.sub(r"[^A-Za-z0-9]+", "_", letters.decode()).strip("_")[:_LONGEST_WORD] or "name"


class _Numbering:
    """Tells texts that are alike apart, as `a`, `a.2`, `a.3`. None of them may end so itself."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def unique(self, text: str) -> str:
        self._counts[text] += 1
        return text if self._counts[text] == 1 else f"{text}.{self._counts[text]}"
