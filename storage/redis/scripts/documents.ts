import { freeing, growing } from './prelude.ts';

export const putDocument = growing(`
local collection, key, json, expected, revision = take(), take(), take(), take(), take()
local stored = redis.call('HGET', prefix .. 'revisions:' .. collection, key) or ''
if stored == revision then return 1 end
if stored ~= expected then return 0 end
redis.call('HSET', prefix .. 'documents:' .. collection, key, json)
redis.call('HSET', prefix .. 'revisions:' .. collection, key, revision)
hint(take())
return 1`);

export const deleteDocument = freeing(`
local collection, key = take(), take()
redis.call('HDEL', prefix .. 'revisions:' .. collection, key)
if redis.call('HDEL', prefix .. 'documents:' .. collection, key) == 1 then hint(take()) end
return 1`);

export const holdLease = freeing(`
local key, token = prefix .. 'lease:' .. take(), take()
if (redis.call('GET', key) or token) ~= token then return 0 end
redis.call('SET', key, token, 'PX', take())
return 1`);

export const releaseLease = freeing(`
local key = prefix .. 'lease:' .. take()
if redis.call('GET', key) == take() then redis.call('DEL', key) end
return 1`);
