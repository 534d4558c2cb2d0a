"""Searches in processes of their own: a native solver ignores signals, overruns and can crash."""
