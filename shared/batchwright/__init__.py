"""Batchwright schedules batch plants."""
