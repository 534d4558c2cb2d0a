"""The general constructor: lots pulled through their recipes, in an order found by annealing.

`core` is the compiled inner loop. The modules here prepare its input and read its output.
"""
