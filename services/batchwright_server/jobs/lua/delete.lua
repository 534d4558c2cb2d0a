#!lua flags=allow-oom
if exists(args.id) then remove(args.id) end
