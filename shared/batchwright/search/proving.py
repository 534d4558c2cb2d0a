"""Ever tighter bounds on the whole problem, ending in the exact solve."""

from __future__ import annotations

from batchwright.search.desk import Desk
from batchwright.search.exact import solve_whole


def prove(desk: Desk) -> None:
    solve_whole(desk)
