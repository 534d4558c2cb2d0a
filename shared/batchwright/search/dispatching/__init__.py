"""For a fixed amount of work: count the batches that it takes, then anneal their order.

A time-indexed model is at its weakest where only the order of a few long batches matters.
"""
