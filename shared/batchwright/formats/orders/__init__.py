"""A table of orders as an ERP exports it: its columns, its rows, and what its numbers mean."""

from batchwright.formats.orders.replacing import with_orders

__all__ = ["with_orders"]
