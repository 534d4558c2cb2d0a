"""Random numbers for the inner loop."""

from __future__ import annotations

_MODULUS = 2147483647


class RandomStream:
    """The minimal standard random number generator (Park and Miller), quick when compiled."""

    _state: int

    def __init__(self, seed: int) -> None:
        self._state = seed % (_MODULUS - 1) + 1
        self.uniform()

    def uniform(self) -> float:
        self._state = self._state * 48271 % _MODULUS
        return self._state / 2147483647.0

    def below(self, limit: int) -> int:
        self._state = self._state * 48271 % _MODULUS
        return self._state * limit // _MODULUS

    def spread(self, limit: int) -> int:
        """A number from 1 to a limit, with each order of magnitude as likely as the next."""
        bits: int = 1
        while limit >> bits:
            bits += 1
        return 1 + self.below(max(min(2 << self.below(bits), limit), 1))
