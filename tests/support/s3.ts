import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { inject, onTestFinished } from 'vitest';
import { S3_BUCKET, S3_CLIENT_ENV } from '../../tools/services/s3-server.ts';
import { tempDir } from './cli.ts';
import { describeUnless } from './services.ts';

// For this process and those that it starts: no test may use, or look for, real credentials.
for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name];
Object.assign(process.env, S3_CLIENT_ENV);

export function describeWithS3(name, suite) {
  return describeUnless(inject('s3Problem'), name, suite);
}

export function describeWithServicesAndS3(name, suite) {
  return describeUnless(inject('servicesProblem') ?? inject('s3Problem'), name, suite);
}

/** An unused prefix on the S3 server that all tests share. */
export function newS3Place(endpoint = inject('s3Endpoint')) {
  return { bucket: S3_BUCKET, prefix: `test-${randomUUID().slice(0, 13)}/`, endpoint };
}

export function s3Args({ bucket, prefix, endpoint }) {
  return ['--files', `s3://${bucket}/${prefix}`, '--s3-endpoint', endpoint];
}

/** An adapter with a data folder of its own, closed when the current test ends. */
export async function openS3Files(place = newS3Place(), options = {}) {
  // Most suites come here only for the arguments, and need not wait for the client to load.
  const { S3Files } = await import('../../storage/files/s3-files.ts');
  const files = await S3Files.open({
    dataDir: options.dataDir ?? tempDir(),
    cacheBytes: 2 ** 28,
    keepsCopies: true,
    ...place,
    ...options,
  });
  onTestFinished(() => files.close());
  return files;
}

/**
 * Passes requests on to the shared server, and lists them as `METHOD /path` in `requests`. `set` changes how:
 * `up`; `down`, which cuts each connection; `frozen`, which keeps requests waiting until the next change; or
 * `truncating`, which cuts downloads after their first byte.
 */
export async function startS3Relay() {
  const requests = [];
  const waiting = [];
  let state = 'up';
  function relay(incoming, outgoing) {
    if (state === 'frozen') return waiting.push([incoming, outgoing]);
    if (state === 'down' || incoming.destroyed) return incoming.socket.destroy();
    const { method, url, headers } = incoming;
    const passed = request(inject('s3Endpoint') + url, { method, headers }, (answer) => {
      outgoing.writeHead(answer.statusCode, answer.headers);
      if (state !== 'truncating' || method !== 'GET') return answer.pipe(outgoing);
      answer.once('data', (chunk) => outgoing.write(chunk.subarray(0, 1), () => outgoing.destroy()));
    });
    incoming.pipe(passed).on('error', () => outgoing.destroy());
  }
  const server = createServer((incoming, outgoing) => {
    requests.push(`${incoming.method} ${incoming.url}`);
    relay(incoming, outgoing);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    requests,
    set(next) {
      state = next;
      for (const pair of waiting.splice(0)) relay(...pair);
    },
  };
}
