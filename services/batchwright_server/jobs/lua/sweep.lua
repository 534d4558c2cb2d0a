#!lua flags=allow-oom
local SWEEP, WORKERS, BATCH = PREFIX .. 'sweep', PREFIX .. 'workers', 200
local function due(name, time) return redis.call('ZRANGEBYSCORE', name, 0, time, 'LIMIT', 0, BATCH) end

if args.worker then redis.call('ZADD', WORKERS, now + args.lease, args.worker) end
redis.call('ZREMRANGEBYSCORE', WORKERS, 0, now)

-- If nobody could sweep for a while, nobody could renew a lease either: give them one lease.
if now - (redis.call('HGET', SWEEP, 'last') or 0) > args.lease / 2 then
  redis.call('HSET', SWEEP, 'resumed', now)
end
redis.call('HSET', SWEEP, 'last', now)

local expired = {}
if now >= redis.call('HGET', SWEEP, 'resumed') + args.lease then expired = due(LEASES, now) end
for _, id in ipairs(expired) do
  interrupt(id, 'lease_expired', 'its worker died or lost touch with the store.')
end

if args.retention then
  for _, id in ipairs(due(ENDED, now - args.retention)) do remove(id) end
end
return expired
