#!lua
local known = args.idempotency and redis.call('GET', args.idempotency)
if known and exists(known) then
  local same = get(known, 'fingerprint') == args.fingerprint
  return {same and 'repeated' or 'mismatch', known, redis.call('HGETALL', job(known))}
end
if redis.call('ZCARD', QUEUE) >= args.max_queue then return {'full'} end
if args.max_per_key and queued_by(owner_in(args.about)) >= args.max_per_key then
  return {'full_for_key'}
end

local id, number = args.id, redis.call('INCR', PREFIX .. 'number')
redis.call('SETNX', PREFIX .. 'format', FORMAT)
redis.call('SET', job(id, 'problem'), ARGV[2])
if args.order_import then redis.call('SET', job(id, 'order_import'), args.order_import) end
set(id, 'format', FORMAT, 'number', number, 'rank', args.priority * PRIORITY_STEP + number,
    'about', args.about, 'tags', args.tags, 'created_at', now,
    'attempts', 0, 'seconds', 0, 'result_version', 0)
if args.webhook then
  set(id, 'webhook_url', args.webhook, 'webhook_state', 'waiting', 'webhook_attempts', 0)
end
if args.idempotency then
  redis.call('SET', args.idempotency, id)
  set(id, 'idempotency', args.idempotency, 'fingerprint', args.fingerprint)
end
list_under(id, 'all')
enqueue(id)
count('submitted')
return {'created', id, redis.call('HGETALL', job(id))}
