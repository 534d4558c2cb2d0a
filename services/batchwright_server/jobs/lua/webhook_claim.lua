#!lua flags=allow-oom
-- The delivery stays in the outbox, due again later, in case its sender dies.
local id = redis.call('ZRANGEBYSCORE', OUTBOX, 0, now, 'LIMIT', 0, 1)[1]
if not id then return nil end
redis.call('ZADD', OUTBOX, now + args.hold, id)
redis.call('HINCRBY', job(id), 'webhook_attempts', 1)
return {id, redis.call('HGETALL', job(id))}
