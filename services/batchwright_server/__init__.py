"""The services: an HTTP API and workers around one store of jobs."""
