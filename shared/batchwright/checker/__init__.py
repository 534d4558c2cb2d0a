"""Replays a schedule against the plant's rules, with no model and no solver."""

from batchwright.checker.changeovers import QualityRun
from batchwright.checker.verdict import Verdict, replay
from batchwright.checker.worth import Totals

__all__ = ["QualityRun", "Totals", "Verdict", "replay"]
