"""What a solve gives back, and its document."""

from batchwright.result.model import Result

__all__ = ["Result"]
