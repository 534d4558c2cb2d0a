"""For an order book: sequence campaigns on the units that hold each product back.

The sequences are judged by a quick estimate and improved by annealing. A model then fits the other
stages and the batch sizes to them, so the estimate need not know every rule.
"""
