-- The queue. QUEUE holds every queued job by priority and age, and is the truth. So that keys can
-- take turns, each key's jobs also stand in a line of their own, which is made anew from QUEUE
-- whenever the two differ, as they do after an earlier release has added or taken a job.
local OWNERS, TURNS, PRIORITY_STEP = PREFIX .. 'queue:owners', PREFIX .. 'queue:turns', 1e12

local function line_of(owner) return PREFIX .. 'queue:of:' .. owner end

-- The name of the key that sent a job, or '' on a server without keys.
local function owner_in(about)
  local owner = about and cjson.decode(about).owner
  return type(owner) == 'string' and owner or ''
end

local function join_line(id, rank)
  local owner = owner_in(get(id, 'about'))
  redis.call('ZADD', line_of(owner), rank, id)
  redis.call('SADD', OWNERS, owner)
end

local function join_queue(id)
  redis.call('ZADD', QUEUE, get(id, 'rank'), id)
  join_line(id, get(id, 'rank'))
end

local function leave_queue(id)
  if redis.call('ZREM', QUEUE, id) == 0 then return end
  local owner = owner_in(get(id, 'about'))
  redis.call('ZREM', line_of(owner), id)
  if redis.call('ZCARD', line_of(owner)) == 0 then redis.call('SREM', OWNERS, owner) end
  if redis.call('ZCARD', QUEUE) == 0 then redis.call('DEL', TURNS) end
end

local function rebuild_lines()
  for _, owner in ipairs(redis.call('SMEMBERS', OWNERS)) do redis.call('DEL', line_of(owner)) end
  redis.call('DEL', OWNERS)
  local queued = redis.call('ZRANGE', QUEUE, 0, -1, 'WITHSCORES')
  for i = 1, #queued, 2 do join_line(queued[i], queued[i + 1]) end
end

local function match_lines_to_queue()
  local lined = 0
  for _, owner in ipairs(redis.call('SMEMBERS', OWNERS)) do
    lined = lined + redis.call('ZCARD', line_of(owner))
  end
  if lined ~= redis.call('ZCARD', QUEUE) then rebuild_lines() end
end

local function queued_by(owner)
  match_lines_to_queue()
  return redis.call('ZCARD', line_of(owner))
end

-- The oldest job at a priority of the key whose last turn there is longest ago.
local function first_in_turn(priority)
  local first
  for _, owner in ipairs(redis.call('SMEMBERS', OWNERS)) do
    local head = redis.call('ZRANGE', line_of(owner), 0, 0, 'WITHSCORES')
    local rank, name = tonumber(head[2] or ''), priority .. ':' .. owner
    if rank and math.floor(rank / PRIORITY_STEP) <= priority then
      local turn = tonumber(redis.call('HGET', TURNS, name) or 0)
      if not first or turn < first.turn or (turn == first.turn and rank < first.rank) then
        first = {id = head[1], rank = rank, turn = turn, name = name}
      end
    end
  end
  return first
end

-- Take out the job that is to start next, if there is one.
local function take_next()
  local top = redis.call('ZRANGE', QUEUE, 0, 0, 'WITHSCORES')[2]
  if not top then return nil end
  match_lines_to_queue()
  local priority = math.floor(top / PRIORITY_STEP)
  local first = first_in_turn(priority)
  if not (first and redis.call('ZSCORE', QUEUE, first.id)) then
    rebuild_lines()
    first = first_in_turn(priority)
  end
  redis.call('HSET', TURNS, first.name, redis.call('HINCRBY', TURNS, 'count', 1))
  leave_queue(first.id)
  return first.id
end
