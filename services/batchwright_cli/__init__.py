"""The `batchwright` command."""
