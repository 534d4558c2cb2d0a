"""Schedules and plants as SVG."""
