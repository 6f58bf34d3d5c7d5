import { YEAR_1000, YEAR_1971 } from '../../../core/posts/post.ts';
import { freeing, growing } from './prelude.ts';

/** Gives 1, or 0 if an offset differs, or 2 if the settings do. */
export const commit = growing(`
local offsets = {}
for _ = 1, count() do
  local partition, from, to = take(), take(), take()
  local stored = redis.call('HGET', prefix .. 'offsets', partition) or '0'
  if stored ~= from then return 0 end -- offset check
  offsets[partition] = to
end
if take() ~= settingsRevision() then return 2 end

local function isStray(time) return time < ${YEAR_1000} or (time >= 0 and time < ${YEAR_1971}) end
local function comesFirst(time, held)
  if isStray(time) ~= isStray(held) then return isStray(held) end
  return time < held
end

local now, seenBytes = take(), count() * 8
local function remember(streamKey, key, field, fingerprints)
  local last = redis.call('LINDEX', key, -1)
  if last and #last < 2048 then redis.call('LSET', key, -1, last .. fingerprints) else redis.call('RPUSH', key, fingerprints) end
  local held = redis.call('HINCRBY', streamKey, field, #fingerprints)
  while held > seenBytes do
    local oldest = #redis.call('LINDEX', key, 0)
    if held - oldest < seenBytes then break end
    redis.call('LTRIM', key, 1, -1)
    held = redis.call('HINCRBY', streamKey, field, -oldest)
  end
end

for _ = 1, count() do
  local stream = take()
  local key = prefix .. 'stream:' .. stream
  createStream(stream, 'live', now)
  redis.call('HINCRBY', key, 'posts', take())
  redis.call('HINCRBY', key, 'duplicates', take())
  local first, last = take(), take()
  if first ~= '' then
    local held = redis.call('HMGET', key, 'firstTime', 'lastTime')
    if not held[1] or comesFirst(tonumber(first), tonumber(held[1])) then redis.call('HSET', key, 'firstTime', first) end
    if not held[2] or tonumber(last) >= tonumber(held[2]) then redis.call('HSET', key, 'lastTime', last, 'advancedAt', now) end
  end
  for _ = 1, count() do
    local partition = take()
    remember(key, prefix .. 'seen:' .. partition .. ':' .. stream, 'seenBytes:' .. partition, take())
  end
  if count() == 1 then
    redis.call('SET', addPending(take(), redis.call('INCR', prefix .. 'outbox-order')), take())
  end
  writeWindows(stream)
end

local letters, letterLimit = list(), count()
for _, letter in ipairs(letters) do redis.call('LPUSH', prefix .. 'dead-letters', letter) end
if #letters > 0 then redis.call('LTRIM', prefix .. 'dead-letters', 0, letterLimit - 1) end
for partition, to in pairs(offsets) do redis.call('HSET', prefix .. 'offsets', partition, to) end
return 1`);

export const changeCatalog = freeing(`
local stream, revision, ids, old = take(), take(), list(), list()
local collection, key, json, expected, newRevision, documentHint = unpack(list())
if collection and redis.call('HGET', prefix .. 'revisions:' .. collection, key) ~= expected then return 0 end
if revision ~= '' and revision ~= settingsRevision() then return 0 end
if redis.call('SISMEMBER', prefix .. 'streams', stream) == 0 then return 0 end
local batches = {}
for i, id in ipairs(ids) do
  batches[i] = redis.call('HGET', prefix .. 'pending', id)
  if not batches[i] then return 0 end
end
for i = 1, #old, 2 do if redis.call('HGET', prefix .. 'parts', old[i]) ~= old[i + 1] then return 0 end end

for _, record in ipairs(batches) do removePending(cjson.decode(record)) end
for i = 1, #old, 2 do redis.call('HDEL', prefix .. 'parts', old[i]) end
for _ = 1, count() do redis.call('HSET', prefix .. 'parts', take(), take()) end
if collection then
  redis.call('HSET', prefix .. 'documents:' .. collection, key, json)
  redis.call('HSET', prefix .. 'revisions:' .. collection, key, newRevision)
  hint(documentHint)
end
if count() == 1 then writeWindows(stream) end
hint(take())
return 1`);

/** Format 1 kept the rows themselves, in an outbox. They become pending batches whose note is those rows. */
export const upgrade = freeing(`
for _, entry in ipairs(redis.call('HVALS', prefix .. 'outbox')) do
  local order, record = string.match(entry, '^%[(%d+),{(.*)%]$')
  record = '{"countedAt":0,' .. record
  local lines = prefix .. 'outbox:' .. cjson.decode(record).id
  local note = addPending(record, order)
  if redis.call('EXISTS', lines) == 1 then redis.call('RENAME', lines, note) end
end
redis.call('DEL', prefix .. 'outbox')
redis.call('SET', prefix .. 'format', take())
return 1`);
