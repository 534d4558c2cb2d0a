#!lua flags=allow-oom
-- A full store takes no new jobs, but those that run keep their leases and deliver.
local id = args.id
if not holds_lease(id, args.token) then return nil end
take_report(id)

if args.ending == 'finished' then
  conclude(id, 'finished')
elseif args.ending == 'failed' then
  set(id, 'error', args.failure)
  conclude(id, 'failed')
elseif args.ending then
  interrupt(id, args.ending, args.failure)
else
  redis.call('ZADD', LEASES, now + args.lease, id)
  if args.figures then announce(id, 'progress') end
end
return get(id, 'state')
