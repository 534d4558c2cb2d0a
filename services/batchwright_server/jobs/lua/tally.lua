#!lua flags=allow-oom
for name, by in pairs(args.counts) do count(name, by) end
