"""A table of orders as an ERP exports it: its columns, its rows, and what its numbers mean."""
