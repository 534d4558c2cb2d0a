"""Exit codes. For several files, the highest counts."""

from enum import IntEnum

# As a shell reports Ctrl-C, and a pipe whose reader has left.
INTERRUPTED, PIPE_CLOSED = 130, 141


class Exit(IntEnum):
    """The command's exit codes."""

    DONE = 0
    VIOLATIONS = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_SCHEDULE = 4
    FAILED = 5


def exit_for(status: str) -> Exit:
    """The code for a result's status."""
    return {"infeasible": Exit.INFEASIBLE, "unknown": Exit.NO_SCHEDULE}.get(status, Exit.DONE)
