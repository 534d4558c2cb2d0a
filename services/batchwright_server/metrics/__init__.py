"""Prometheus metrics. All are read from the store, so any API process gives the same values."""
