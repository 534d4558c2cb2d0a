"""What has happened by `now`, worked out from the old plan and the actuals.

Facts may break any rule, so none of them reaches a search. `retelling` finds the state of the plant
at `now`, `outlook` makes a plant that begins in that state, and a result puts the two together.
"""
