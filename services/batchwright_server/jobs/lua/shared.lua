-- What every script starts with. Times are the store's, in milliseconds, so no two clocks meet.
local args = cjson.decode(ARGV[1])
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

local MAX_FAILURES, MAX_EVENTS, MAX_LOG_LINES = 3, 1000, 2000
local QUEUE, LEASES, ENDED = PREFIX .. 'queue', PREFIX .. 'leases', PREFIX .. 'ended'
local OUTBOX, TALLIES = PREFIX .. 'outbox', PREFIX .. 'tallies'

local function job(id, part) return PREFIX .. 'job:' .. id .. (part and ':' .. part or '') end
local function get(id, name) return redis.call('HGET', job(id), name) end
local function set(id, ...) redis.call('HSET', job(id), ...) end
local function exists(id) return get(id, 'state') ~= false end
local function count(name, by) redis.call('HINCRBYFLOAT', TALLIES, name, by or 1) end

local function observe(name, value)
  local bucket = 0
  for _, bound in ipairs(BUCKETS[name]) do
    if value > bound then bucket = bucket + 1 end
  end
  count(name .. '|' .. bucket)
  count(name .. '|sum', value)
end
