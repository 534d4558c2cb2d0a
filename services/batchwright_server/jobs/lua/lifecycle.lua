-- A job's changes of state.

-- A job stands in one index for each filter that finds it, so a page costs the same at any size.
local function indexes(id, state)
  local names = {PREFIX .. 'index:' .. state}
  for _, tag in ipairs(cjson.decode(get(id, 'tags') or '[]')) do
    table.insert(names, names[1] .. ':' .. tag)
  end
  return names
end

local function list_under(id, state)
  for _, name in ipairs(indexes(id, state)) do redis.call('ZADD', name, get(id, 'number'), id) end
end

local function unlist_under(id, state)
  for _, name in ipairs(indexes(id, state)) do redis.call('ZREM', name, id) end
end

local function announce(id, kind)
  local names = {'state', 'attempts', 'seconds', 'status', 'objective', 'bound', 'gap',
                 'result_version'}
  local values, event = redis.call('HMGET', job(id), unpack(names)), {'kind', kind}
  for i, name in ipairs(names) do
    table.insert(event, name)
    table.insert(event, values[i] or '')
  end
  local number = redis.call('HINCRBY', job(id), 'events', 1)
  redis.call('XADD', job(id, 'events'), 'MAXLEN', MAX_EVENTS, number .. '-0', unpack(event))
end

local function write_log(id, lines)
  for _, line in ipairs(lines) do redis.call('RPUSH', job(id, 'log'), line) end
  redis.call('LTRIM', job(id, 'log'), -MAX_LOG_LINES, -1)
end

local function move(id, state)
  local old = get(id, 'state')
  if old then unlist_under(id, old) end
  set(id, 'state', state)
  list_under(id, state)
  announce(id, 'state')
end

local function holds_lease(id, token) return get(id, 'token') == token end

local function let_go(id)
  redis.call('HDEL', job(id), 'token')
  redis.call('ZREM', LEASES, id)
  leave_queue(id)
end

local function enqueue(id)
  let_go(id)
  set(id, 'queued_at', now)
  join_queue(id)
  move(id, 'queued')
end

-- The only way into a final state.
local function conclude(id, state)
  let_go(id)
  set(id, 'finished_at', now)
  redis.call('ZADD', ENDED, now, id)
  count('completed|' .. (state == 'finished' and get(id, 'status') or state))
  if state == 'finished' then
    observe('solve_duration', tonumber(get(id, 'seconds')))
    local gap = tonumber(get(id, 'gap') or '')
    if gap then observe('final_gap', gap) end
  end
  if get(id, 'webhook_url') then
    set(id, 'webhook_state', 'pending')
    redis.call('ZADD', OUTBOX, now, id)
  end
  move(id, state)
end

-- An attempt ended without an answer. `failure` says why, unless the worker merely shut down.
local function interrupt(id, reason, failure)
  local note = failure or 'its worker shut down'
  write_log(id, {'Attempt ' .. get(id, 'attempts') .. ' ended: ' .. note})
  if get(id, 'stop') then
    set(id, 'stopped_by', 'user', 'status', get(id, 'status') or 'unknown')
    conclude(id, 'finished')
  elseif failure and redis.call('HINCRBY', job(id), 'failures', 1) >= MAX_FAILURES then
    set(id, 'error', 'Gave up after ' .. MAX_FAILURES .. ' failed attempts. The last: ' .. failure)
    conclude(id, 'failed')
  else
    count('retries|' .. reason)
    enqueue(id)
  end
end

-- Take in a worker's report: its figures, its log, and its result if ARGV[2] holds one.
local function take_report(id)
  set(id, 'seconds', args.seconds)
  write_log(id, args.log)
  if args.figures then
    if args.figures.objective ~= (get(id, 'objective') or '') then set(id, 'improved_at', now) end
    for name, value in pairs(args.figures) do set(id, name, value) end
  end
  for name, total in pairs(args.counts) do
    -- The worker sends its attempt's totals, so a report sent twice counts once.
    count(name, total - (get(id, name) or 0))
    set(id, name, total)
  end
  if ARGV[2] ~= '' then
    redis.call('SET', job(id, 'result'), ARGV[2])
    redis.call('HINCRBY', job(id), 'result_version', 1)
  end
end

-- Also clears away what is left of a job whose record was evicted, or deleted by hand.
local function remove(id)
  let_go(id)
  for _, state in ipairs(exists(id) and {get(id, 'state')} or STATES) do unlist_under(id, state) end
  unlist_under(id, 'all')
  redis.call('ZREM', ENDED, id)
  redis.call('ZREM', OUTBOX, id)
  if get(id, 'idempotency') then redis.call('DEL', get(id, 'idempotency')) end
  redis.call('DEL', job(id), job(id, 'problem'), job(id, 'result'), job(id, 'events'),
             job(id, 'log'), job(id, 'order_import'))
end
