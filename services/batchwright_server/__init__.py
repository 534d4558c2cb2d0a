"""The solve server: HTTP API, workers and their store."""
