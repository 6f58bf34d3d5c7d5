import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { WebSocket } from 'ws';

/** Unlike `fetch`, sends any header and path as given, and follows no redirect. */
export async function send({ url }, method, path, headers = {}, body = undefined) {
  const { hostname, port } = new URL(url);
  const type = body === undefined ? {} : { 'content-type': 'application/json' };
  const outgoing = request({ hostname, port, method, path, headers: { ...type, ...headers }, agent: false });
  outgoing.end(typeof body === 'object' ? JSON.stringify(body) : body);
  const [response] = await once(outgoing, 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

export async function statusOf(...args) {
  return (await send(...args)).status;
}

/** 101 if the live socket opens, or else the status of the refusal. */
export function socketStatus({ url }, headers = {}) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/api/live?stream=live`, { headers });
  return new Promise((resolve, reject) => {
    socket.on('open', () => resolve(101)).on('error', reject);
    socket.on('unexpected-response', (_request, response) => resolve(response.statusCode));
  }).finally(() => socket.terminate());
}
