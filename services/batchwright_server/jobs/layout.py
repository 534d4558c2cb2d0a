"""How the store's keys are named, and the version of what they hold."""

FORMAT = 1
PREFIX = "batchwright:"


def key(*parts: str) -> str:
    return PREFIX + ":".join(parts)
