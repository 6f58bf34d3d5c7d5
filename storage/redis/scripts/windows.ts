import { freeing } from './prelude.ts';

export const swapChunks = freeing(`
local stream, key, first, last, ids = take(), take(), take(), take(), list()
local byId, old = {}, {}
for _, chunk in ipairs(redis.call('ZRANGEBYSCORE', key, first, last)) do byId[string.match(chunk, '^[^,]*')] = chunk end
for i, id in ipairs(ids) do
  if not byId[id] then return 0 end
  old[i] = byId[id]
end
for _, chunk in ipairs(old) do redis.call('ZREM', key, chunk) end
addMembers(key)
changeReferences(stream)
return 1`);

export const forgetSeries = freeing(`
local stream, series = take(), take()
for _, step in ipairs(list()) do if redis.call('EXISTS', timelineKey(series, step, stream)) == 1 then return 0 end end
return redis.call('SREM', prefix .. 'series:' .. stream, series)`);

export const markSheets = freeing(`
addMembers(take())
return 1`);

export const unmarkSheet = freeing(`
local key, sheet, dueAt = take(), take(), count()
if tonumber(redis.call('ZSCORE', key, sheet)) == dueAt then redis.call('ZREM', key, sheet) end
return 1`);
