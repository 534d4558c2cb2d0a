"""The job records in Redis, which are the truth. Each change to one is a single Lua script."""
