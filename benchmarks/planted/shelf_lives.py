"""Reads a material's shelf life off a planted schedule, first in, first out."""

import math
from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

Series = NDArray[np.float64]  # by point, from `now` to the horizon


def least_life(arrived: Series, left: Series, noise: float) -> int:
    """The shortest shelf life that running totals of arrivals and departures obey."""

    def keeps(life: int) -> bool:
        due_out = arrived[: len(arrived) - 1 - life]
        return bool((due_out <= left[life:-1] + noise).all())

    return bisect_left(range(len(arrived) - 1), True, key=keeps)


def with_slack(life: int, slack: float) -> int:
    return max(1, math.ceil(life * (1 + slack)))


def expiring(arrived: Series, left: Series, life: int) -> Series:
    """What is never used, at the point where it expires."""
    unused = np.maximum(arrived - left[-1], 0)
    thrown_away = np.zeros(len(arrived))
    thrown_away[life:-1] = np.diff(unused, prepend=0)[: max(len(arrived) - 1 - life, 0)]
    return thrown_away
