"""What a solve gives back, and its document."""

from batchwright.result.result import Result

__all__ = ["Result"]
