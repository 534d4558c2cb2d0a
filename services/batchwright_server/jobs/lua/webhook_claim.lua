#!lua flags=allow-oom
-- The delivery stays in the outbox, due again later, in case its sender dies.
local function first_due() return redis.call('ZRANGEBYSCORE', OUTBOX, 0, now, 'LIMIT', 0, 1)[1] end
local id = first_due()
while id and not exists(id) do
  remove(id)
  id = first_due()
end
if not id then return nil end
redis.call('ZADD', OUTBOX, now + args.hold, id)
redis.call('HINCRBY', job(id), 'webhook_attempts', 1)
return {id, redis.call('HGETALL', job(id))}
