// Every script takes the key prefix first and reads its other arguments in order with `take`.
// Redis does not undo a script that fails halfway, so all checks come before the first write.
// Offsets and times are passed on as the strings they came as, because Lua prints only 14 digits.

const PRELUDE = `
local prefix, cursor = ARGV[1], 1
local function take() cursor = cursor + 1; return ARGV[cursor] end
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

local function writeWindows(stream)
  local listed
  for _ = 1, count() do
    local series, step, values = take(), take(), count() * 2
    if series ~= listed then redis.call('SADD', prefix .. 'series:' .. stream, series); listed = series end
    local key = timelineKey(series, step, stream)
    while values > 0 do
      local size = math.min(values, 1000)
      redis.call('ZADD', key, unpack(ARGV, cursor + 1, cursor + size))
      cursor, values = cursor + size, values - size
    end
  end
  hint(take())
end
`;

const COMMIT = `
local staged = list()
local function refuse()
  for _, id in ipairs(staged) do redis.call('UNLINK', prefix .. 'staged:' .. id) end
  return 0
end
for _, id in ipairs(staged) do if redis.call('EXISTS', prefix .. 'staged:' .. id) == 0 then return refuse() end end
if take() ~= settingsRevision() then return refuse() end
local offsets = {}
for _ = 1, count() do
  local partition, from, to = take(), take(), take()
  local stored = redis.call('HGET', prefix .. 'offsets', partition) or '0'
  if stored ~= from then return refuse() end -- offset check
  offsets[partition] = to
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
    if not held[1] or tonumber(first) < tonumber(held[1]) then redis.call('HSET', key, 'firstTime', first) end
    if not held[2] or tonumber(last) >= tonumber(held[2]) then redis.call('HSET', key, 'lastTime', last, 'advancedAt', now) end
  end
  for _ = 1, count() do
    local partition = take()
    remember(key, prefix .. 'seen:' .. partition .. ':' .. stream, 'seenBytes:' .. partition, take())
  end
  if count() == 1 then
    local id, record = take(), take()
    redis.call('HSET', prefix .. 'outbox', id, '[' .. redis.call('INCR', prefix .. 'outbox-order') .. ',' .. record .. ']')
    redis.call('RENAME', prefix .. 'staged:' .. id, prefix .. 'outbox:' .. id)
    redis.call('PERSIST', prefix .. 'outbox:' .. id)
  end
  writeWindows(stream)
end

local letters, letterLimit = list(), count()
for _, letter in ipairs(letters) do redis.call('LPUSH', prefix .. 'dead-letters', letter) end
if #letters > 0 then redis.call('LTRIM', prefix .. 'dead-letters', 0, letterLimit - 1) end
for partition, to in pairs(offsets) do redis.call('HSET', prefix .. 'offsets', partition, to) end
return 1`;

const SWAP_ARCHIVE = `
local stream, lease, token, revision = take(), take(), take(), take()
local batches, parts = list(), list()
if redis.call('GET', prefix .. 'lease:' .. lease) ~= token then return 0 end
if revision ~= '' and revision ~= settingsRevision() then return 0 end
if redis.call('SISMEMBER', prefix .. 'streams', stream) == 0 then return 0 end
for _, id in ipairs(batches) do if redis.call('HEXISTS', prefix .. 'outbox', id) == 0 then return 0 end end
for _, name in ipairs(parts) do if redis.call('HEXISTS', prefix .. 'parts', name) == 0 then return 0 end end

for _, id in ipairs(batches) do redis.call('HDEL', prefix .. 'outbox', id); redis.call('DEL', prefix .. 'outbox:' .. id) end
for _, name in ipairs(parts) do redis.call('HDEL', prefix .. 'parts', name) end
for _ = 1, count() do redis.call('HSET', prefix .. 'parts', take(), take()) end
writeWindows(stream)
return 1`;

const REPLACE_CHUNKS = `
local key, block, merged, ids = take(), take(), take(), list()
local byId, old = {}, {}
for _, chunk in ipairs(redis.call('ZRANGEBYSCORE', key, block, block)) do byId[string.match(chunk, '^[^,]*')] = chunk end
for i, id in ipairs(ids) do
  if not byId[id] then return 0 end
  old[i] = byId[id]
end
for _, chunk in ipairs(old) do redis.call('ZREM', key, chunk) end
redis.call('ZADD', key, block, merged)
return 1`;

const DROP_SERIES = `
local series, steps = take(), list()
for _, stream in ipairs(redis.call('SMEMBERS', prefix .. 'streams')) do
  redis.call('SREM', prefix .. 'series:' .. stream, series)
  for _, step in ipairs(steps) do redis.call('UNLINK', timelineKey(series, step, stream)) end
end
return 1`;

const CREATE_STREAM = `
if createStream(take(), take(), take()) then hint(take()) end
return 1`;

const DELETE_STREAM = `
local stream, steps, expected, revision, settings = take(), list(), take(), take(), take()
if expected ~= settingsRevision() then return 0 end
redis.call('HSET', prefix .. 'documents:settings', 'current', settings)
redis.call('HSET', prefix .. 'revisions:settings', 'current', revision)

for _, series in ipairs(redis.call('SMEMBERS', prefix .. 'series:' .. stream)) do
  for _, step in ipairs(steps) do redis.call('UNLINK', timelineKey(series, step, stream)) end
end
for _, field in ipairs(redis.call('HKEYS', prefix .. 'stream:' .. stream)) do
  local partition = string.match(field, '^seenBytes:(%d+)$')
  if partition then redis.call('UNLINK', prefix .. 'seen:' .. partition .. ':' .. stream) end
end
for _, record in ipairs(redis.call('HVALS', prefix .. 'outbox')) do
  local batch = cjson.decode(record)[2]
  if batch.stream == stream then redis.call('HDEL', prefix .. 'outbox', batch.id); redis.call('UNLINK', prefix .. 'outbox:' .. batch.id) end
end
for _, record in ipairs(redis.call('HVALS', prefix .. 'parts')) do
  local part = cjson.decode(record)
  if part.stream == stream then redis.call('HDEL', prefix .. 'parts', part.name) end
end
redis.call('UNLINK', prefix .. 'stream:' .. stream, prefix .. 'series:' .. stream, prefix .. 'deletions:' .. stream)
redis.call('SREM', prefix .. 'streams', stream)
hint(take())
return 1`;

const PUT_DOCUMENT = `
local collection, key, json, expected, revision = take(), take(), take(), take(), take()
local stored = redis.call('HGET', prefix .. 'revisions:' .. collection, key) or ''
if stored == revision then return 1 end
if stored ~= expected then return 0 end
redis.call('HSET', prefix .. 'documents:' .. collection, key, json)
redis.call('HSET', prefix .. 'revisions:' .. collection, key, revision)
hint(take())
return 1`;

const DELETE_DOCUMENT = `
local collection, key = take(), take()
redis.call('HDEL', prefix .. 'revisions:' .. collection, key)
if redis.call('HDEL', prefix .. 'documents:' .. collection, key) == 1 then hint(take()) end
return 1`;

const HOLD_LEASE = `
local key, token = prefix .. 'lease:' .. take(), take()
if (redis.call('GET', key) or token) ~= token then return 0 end
redis.call('SET', key, token, 'PX', take())
return 1`;

const RELEASE_LEASE = `
local key = prefix .. 'lease:' .. take()
if redis.call('GET', key) == take() then redis.call('DEL', key) end
return 1`;

/** Refused before its first write when Redis is out of memory. */
function growing(body: string): string {
  return `#!lua${PRELUDE}${body}`;
}

/** Still runs when Redis is out of memory, because it is a way out. */
function freeing(body: string): string {
  return `#!lua flags=allow-oom${PRELUDE}${body}`;
}

export const SCRIPTS = {
  commit: growing(COMMIT),
  createStream: growing(CREATE_STREAM),
  putDocument: growing(PUT_DOCUMENT),
  swapArchive: freeing(SWAP_ARCHIVE),
  replaceChunks: freeing(REPLACE_CHUNKS),
  dropSeries: freeing(DROP_SERIES),
  deleteStream: freeing(DELETE_STREAM),
  deleteDocument: freeing(DELETE_DOCUMENT),
  holdLease: freeing(HOLD_LEASE),
  releaseLease: freeing(RELEASE_LEASE),
};
