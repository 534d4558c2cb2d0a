#!lua
-- A script with no flags is refused, before it runs, by a store that cannot take writes.
return 1
