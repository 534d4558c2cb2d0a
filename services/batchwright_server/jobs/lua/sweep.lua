#!lua flags=allow-oom
local SWEEP, WORKERS, BATCH = PREFIX .. 'sweep', PREFIX .. 'workers', 200
local BLOCKED = WORKERS .. ':blocked'
local function due(name, time) return redis.call('ZRANGEBYSCORE', name, 0, time, 'LIMIT', 0, BATCH) end

-- A worker stands among those that take work, or else among those that cannot.
if args.worker then
  redis.call('ZADD', args.blocked and BLOCKED or WORKERS, now + args.lease, args.worker)
  redis.call('ZREM', args.blocked and WORKERS or BLOCKED, args.worker)
end
for _, name in ipairs({WORKERS, BLOCKED}) do redis.call('ZREMRANGEBYSCORE', name, 0, now) end

-- If nobody could sweep for a while, nobody could renew a lease either: give them one lease.
if now - (redis.call('HGET', SWEEP, 'last') or 0) > args.lease / 2 then
  redis.call('HSET', SWEEP, 'resumed', now)
end
redis.call('HSET', SWEEP, 'last', now)

local expired = {}
if now >= redis.call('HGET', SWEEP, 'resumed') + args.lease then expired = due(LEASES, now) end
for _, id in ipairs(expired) do
  if exists(id) then
    interrupt(id, 'lease_expired', 'its worker died or lost touch with the store.')
  else
    remove(id)
  end
end

if args.retention then
  for _, id in ipairs(due(ENDED, now - args.retention)) do remove(id) end
end
return expired
