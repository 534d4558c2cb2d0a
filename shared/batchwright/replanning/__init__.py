"""Plan on from a schedule: on the same clock in a replan, or from a new time 0 in a roll."""

from batchwright.replanning.replan import replan_document, replan_problem

__all__ = ["replan_document", "replan_problem"]
