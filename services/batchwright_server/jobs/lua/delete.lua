#!lua flags=allow-oom
if get(args.id, 'state') then remove(args.id) end
