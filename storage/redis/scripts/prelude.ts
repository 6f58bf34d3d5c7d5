import { PACK_KEY } from '../../../core/ports/windows.ts';

// Every script takes the key prefix first and then its other arguments, packed, which it reads in order with `take`.
// Redis does not undo a script that fails halfway, so all checks come before the first write.
// Offsets and times are passed on as the strings they came as, because Lua prints only 14 digits.

const PRELUDE = `
local prefix, args, cursor = ARGV[1], cmsgpack.unpack(ARGV[2]), 0
local function take() cursor = cursor + 1; return args[cursor] end
local function count() return tonumber(take()) end
local function list() local items = {}; for i = 1, count() do items[i] = take() end; return items end
local function hint(json) if json ~= '' then redis.call('PUBLISH', prefix .. 'hints', json) end end
local function settingsRevision() return redis.call('HGET', prefix .. 'revisions:settings', 'current') or '' end
local function timelineKey(series, step, stream) return prefix .. 'windows:' .. series .. ':' .. step .. ':' .. stream end

local function createStream(stream, kind, now)
  if redis.call('SADD', prefix .. 'streams', stream) == 0 then return false end
  redis.call('HSET', prefix .. 'stream:' .. stream, 'kind', kind, 'createdAt', now)
  return true
end

local function addMembers(key)
  local values = count() * 2
  while values > 0 do
    local size = math.min(values, 1000)
    redis.call('ZADD', key, unpack(args, cursor + 1, cursor + size))
    cursor, values = cursor + size, values - size
  end
end

-- A value is the count of references, a space, and the body.
local function changeReference(key, field, change, fresh)
  if fresh ~= '' and redis.call('HSETNX', key, field, fresh) == 1 then return end
  local held = redis.call('HGET', key, field)
  local space = held and string.find(held, ' ', 1, true)
  local uses = held and tonumber(string.sub(held, 1, space - 1)) + change or 0
  if uses > 0 then redis.call('HSET', key, field, uses .. string.sub(held, space)) else redis.call('HDEL', key, field) end
end

-- A call costs more than a field does, so fields that are all absent are set together.
local function addSamples(key)
  local left = count()
  while left > 0 do
    local size, first, fields, areNew = math.min(left, 500), cursor + 1, {}, true
    cursor, left = cursor + 2 * size, left - size
    for i = 1, size do fields[i] = args[first + 2 * i - 2] end
    local held = redis.call('HMGET', key, unpack(fields))
    for i = 1, size do if held[i] then areNew = false end end
    -- A field that is named twice would keep only its last count, so then they are all set one by one.
    if not areNew or redis.call('HSET', key, unpack(args, first, cursor)) < size then
      if areNew then redis.call('HDEL', key, unpack(fields)) end
      for at = first, cursor, 2 do changeReference(key, args[at], tonumber(string.match(args[at + 1], '^%d+')), args[at + 1]) end
    end
  end
end

local function changeReferences(stream)
  local samples, packs = prefix .. 'samples:' .. stream, prefix .. 'packs:' .. stream
  addSamples(samples)
  for _ = 1, count() do
    local field, change, fresh = take(), count(), take()
    changeReference(string.sub(field, 1, 1) == '${PACK_KEY}' and packs or samples, field, change, fresh)
  end
end

local function writeWindows(stream)
  local listed
  for _ = 1, count() do
    local series, step = take(), take()
    if series ~= listed then redis.call('SADD', prefix .. 'series:' .. stream, series); listed = series end
    addMembers(timelineKey(series, step, stream))
  end
  changeReferences(stream)
  addMembers(prefix .. 'loose:' .. stream)
  hint(take())
end

local function addPending(record, order)
  local batch = cjson.decode(record)
  local total = batch.tagVersion .. ':' .. batch.stream
  redis.call('HSET', prefix .. 'pending', batch.id, record)
  redis.call('ZADD', prefix .. 'pending-order', order, batch.id)
  redis.call('HINCRBY', prefix .. 'pending-totals', 'batches:' .. total, 1)
  redis.call('HINCRBY', prefix .. 'pending-totals', 'rows:' .. total, batch.rows)
  return prefix .. 'pending:' .. batch.id
end

local function removePending(batch)
  local totals, total = prefix .. 'pending-totals', batch.tagVersion .. ':' .. batch.stream
  redis.call('HDEL', prefix .. 'pending', batch.id)
  redis.call('ZREM', prefix .. 'pending-order', batch.id)
  redis.call('UNLINK', prefix .. 'pending:' .. batch.id)
  redis.call('HINCRBY', totals, 'rows:' .. total, 0 - batch.rows)
  if redis.call('HINCRBY', totals, 'batches:' .. total, -1) <= 0 then redis.call('HDEL', totals, 'batches:' .. total, 'rows:' .. total) end
end
`;

/** Refused before its first write when Redis is out of memory. */
export function growing(body: string): string {
  return `#!lua${PRELUDE}${body}`;
}

/** Still runs when Redis is out of memory, because it is a way out. */
export function freeing(body: string): string {
  return `#!lua flags=allow-oom${PRELUDE}${body}`;
}
