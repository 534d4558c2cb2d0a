#!lua flags=allow-oom
if get(args.id, 'webhook_state') ~= 'pending' then return end
count('webhooks|' .. args.outcome)
if args.outcome == 'retried' then
  redis.call('ZADD', OUTBOX, now + args.delay, args.id)
else
  redis.call('ZREM', OUTBOX, args.id)
  set(args.id, 'webhook_state', args.outcome)
end
