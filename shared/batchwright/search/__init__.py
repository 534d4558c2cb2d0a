"""The search: construct schedules, improve them, and bound the optimum.

Everything here minimises a cost, which is the objective or, if that is maximised, its negative.
"""
