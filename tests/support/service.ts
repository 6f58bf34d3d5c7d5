import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { dropNamespace, eventually, newNamespace } from './adapters.ts';
import { spawnCli } from './cli.ts';
import { newS3Place, s3Args } from './s3.ts';
import { services } from './services.ts';

// Stands in for Bluesky unless a test names its own, so that flipping the switch never reaches the real one.
const refuser = createServer((socket) => socket.destroy()).unref();
await once(refuser.listen(0, '127.0.0.1'), 'listening');

/**
 * Starts the built `tagpulse serve`, without the demo unless `demo` is set. It ends with the current test;
 * with `shared`, for use in `beforeAll`, the caller must `dispose` it. Pass `like: otherService` to start
 * another process, or a restart, on the same data. With `s3` (true, or a `newS3Place`) its files are in S3, and a
 * distributed process `like` it gets a data folder of its own.
 */
export async function startService({
  mode = 'embedded',
  args = [],
  env = {},
  demo = false,
  shared = false,
  like = undefined,
  s3 = like?.s3,
  bin = undefined,
} = {}) {
  const namespace = like?.namespace ?? newNamespace();
  const isDistributed = (like?.mode ?? mode) === 'distributed';
  const place = s3 === true ? newS3Place() : s3;
  const ownsFolder = !like || Boolean(place && isDistributed);
  const dataDir = ownsFolder ? mkdtempSync(join(tmpdir(), 'tagpulse-test-')) : like.dataDir;
  const files = place ? s3Args(place) : [];
  const cluster = isDistributed ? ['--kafka', services.kafka, '--redis', services.redis, '--namespace', namespace] : [];
  const placeArgs = ['--data', dataDir, ...cluster, ...files];
  const { child, output, exited } = spawnCli(
    ['serve', '--port', '0', ...(demo ? [] : ['--no-demo']), ...placeArgs, ...args],
    {
      bin,
      env: { TAGPULSE_BLUESKY_URL: `ws://127.0.0.1:${refuser.address().port}/subscribe`, ...env },
    },
  );
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return exited;
  };
  const dispose = async () => {
    await stop('SIGKILL');
    if (ownsFolder) rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
    if (isDistributed && !like) await dropNamespace(namespace);
  };
  if (!shared) onTestFinished(dispose);

  const url = await eventually(() => {
    if (child.exitCode !== null) throw new Error(`serve ended with ${child.exitCode}: ${output.stderr}`);
    return /http:\/\/\S+/.exec(output.stdout)?.[0];
  }, 'serve to start');
  return {
    ...apiClient(url),
    url,
    mode: like?.mode ?? mode,
    dataDir,
    namespace,
    s3: place,
    placeArgs,
    child,
    output,
    exited,
    stop,
    dispose,
  };
}

export function apiClient(url) {
  /** Sends an object as JSON and a string as JSON Lines. */
  const request = async (method, path, body = undefined) => {
    const isText = typeof body === 'string';
    const headers = body === undefined ? {} : { 'content-type': isText ? 'application/x-ndjson' : 'application/json' };
    const response = await fetch(url + path, { method, headers, body: isText ? body : JSON.stringify(body) });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.startsWith('application/json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  };
  /** The body of a request that must succeed. */
  const call = async (method, path, body = undefined) => {
    const reply = await request(method, path, body);
    if (reply.status >= 300) throw new Error(`${method} ${path}: ${reply.status} ${JSON.stringify(reply.body)}`);
    return reply.body;
  };
  const get = (path) => call('GET', path);
  return {
    request,
    call,
    get,
    createTag: (query, name = undefined) => call('POST', '/api/tags', { query, name }),
    send: (stream, posts) =>
      call('POST', `/api/streams/${stream}/posts`, posts.map((post) => JSON.stringify(post)).join('\n')),
    counted: () => eventually(async () => (await get('/api/progress')).lag === 0, 'posts to be counted'),
    archived: () =>
      eventually(async () => {
        const { lag, unarchived } = await get('/api/progress');
        return lag === 0 && unarchived === 0;
      }, 'posts to be archived'),
    /** All pages. */
    async windows(stream, tagId, query = '') {
      const windows = [];
      let cursor = '';
      do {
        const page = await get(`/api/streams/${stream}/windows?tag=${tagId}&${query}${cursor}`);
        windows.push(...page.windows);
        cursor = page.next ? `&cursor=${page.next}` : '';
      } while (cursor);
      return windows;
    },
    /** Opens the live socket and resolves after its snapshot. It closes with the current test. */
    async watch(stream, query = '') {
      const socket = new WebSocket(`${url.replace('http', 'ws')}/api/live?stream=${stream}&${query}`);
      const messages = [];
      socket.on('message', (data) => messages.push(JSON.parse(String(data))));
      onTestFinished(() => socket.terminate());
      await once(socket, 'message');
      return { socket, messages };
    },
  };
}
