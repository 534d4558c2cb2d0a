#!lua
local id = take_next()
while id and not (exists(id) and redis.call('EXISTS', job(id, 'problem')) == 1) do
  if exists(id) then
    set(id, 'error', 'The store has lost its problem. Submit it again.')
    conclude(id, 'failed')
  else
    remove(id)
  end
  id = take_next()
end
if not id then return nil end

if not get(id, 'started_at') then
  set(id, 'started_at', now)
  observe('queue_wait', (now - get(id, 'created_at')) / 1000)
end
redis.call('HINCRBY', job(id), 'attempts', 1)
set(id, 'token', args.token, 'improved_at', now, 'rejected', 0, 'lazy_rows', 0)
redis.call('ZADD', LEASES, now + args.lease, id)
move(id, 'running')
return {id, get(id, 'attempts'), get(id, 'seconds'), get(id, 'bound'),
        redis.call('GET', job(id, 'problem')), redis.call('GET', job(id, 'result'))}
