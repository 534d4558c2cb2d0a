"""The search against its targets: `python -m benchmarks.targets --help`."""
