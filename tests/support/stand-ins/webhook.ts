import { startServer } from './server.ts';

/** Records what it is sent. It answers with the statuses in `failures` first, and then takes everything. */
export async function startWebhook(failures = []) {
  const state = { attempts: 0, taken: [] };
  const server = await startServer({
    onRequest({ body }, response) {
      state.attempts++;
      const status = failures.shift() ?? 200;
      if (status === 200) state.taken.push(JSON.parse(body));
      response.writeHead(status).end('ok');
    },
  });
  return Object.assign(state, { url: `http://${server.host}/services/made-up-secret` });
}
