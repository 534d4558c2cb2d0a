#!lua flags=allow-oom
local state = get(args.id, 'state')
if state == 'queued' then
  conclude(args.id, 'cancelled')
elseif state == 'running' then
  set(args.id, 'stop', 1)
end
