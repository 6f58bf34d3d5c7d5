import { sendJson, sendSplit, startServer, until } from './server.ts';

export const MASTODON_TOKEN = 'made-up-mastodon-token';

/** A Mastodon site with its hashtag timelines, and its streaming API on another port. */
export async function startMastodon() {
  let lastId = 117_000_000_000_000_000n;
  const state = {
    statuses: [],
    /** Answers for the next upgrades, and for the next timeline requests. */
    refusals: [],
    timelineRefusals: [],
    timelineRequests: [],
    connections: 0,
    answersPings: true,
  };
  const isAllowed = (headers) => headers.authorization === `Bearer ${MASTODON_TOKEN}`;
  const hasTag = (status, name) => status.tags.some((tag) => tag.name === name);

  const streaming = await startServer({
    autoPong: false,
    onRequest: (_, response) => sendJson(response, 404, {}),
    onUpgrade({ url, headers }) {
      state.connections++;
      if (url.pathname !== '/api/v1/streaming') return { status: 404 };
      if (!isAllowed(headers))
        return { status: 401, headers: { 'x-error-message': `Invalid ${headers.authorization}` } };
      const accept = (socket) => {
        socket.hashtags = new Set();
        socket.on('ping', () => state.answersPings && socket.pong());
        socket.on('message', (data) => {
          const { type, tag } = JSON.parse(data);
          socket.hashtags[type === 'subscribe' ? 'add' : 'delete'](tag);
        });
      };
      return state.refusals.shift() ?? accept;
    },
  });

  const site = await startServer({
    onRequest({ url, headers }, response) {
      if (url.pathname === '/api/v2/instance') {
        return sendJson(response, 200, { configuration: { urls: { streaming: `ws://${streaming.host}` } } });
      }
      state.timelineRequests.push(url);
      const refusal = isAllowed(headers) ? state.timelineRefusals.shift() : { status: 401 };
      if (refusal) return sendJson(response, refusal.status, { error: 'Not now' }, refusal.headers);
      const { min_id: min, max_id: max, limit } = Object.fromEntries(url.searchParams);
      const name = decodeURIComponent(url.pathname.split('/').at(-1));
      const found = state.statuses.filter((each) => hasTag(each, name) && !(each.id <= min) && !(each.id >= max));
      const size = Math.min(40, Number(limit));
      sendJson(response, 200, (min ? found.slice(0, size) : found.slice(-size)).reverse());
    },
  });

  const announce = (status, event, payload, split = false) => {
    for (const socket of streaming.clients) {
      for (const name of [...socket.hashtags].filter((hashtag) => hasTag(status, hashtag))) {
        const frame = JSON.stringify({ stream: ['hashtag', name], event, payload });
        if (split) sendSplit(socket, frame);
        else socket.send(frame);
      }
    }
  };
  const hashtags = () => [...streaming.clients].flatMap((socket) => [...socket.hashtags]).sort();

  return Object.assign(state, {
    url: `http://${site.host}`,
    drop: streaming.drop,
    hashtags,
    subscribed: (name) => until(() => hashtags().includes(name)),
    raw(text) {
      for (const socket of streaming.clients) socket.send(text);
    },
    /** Each `#word` of the HTML becomes a link, as on a real server. Returns the status. */
    post(html, { split = false, ...fields } = {}) {
      const id = String(++lastId);
      const status = {
        id,
        uri: `https://social.example/users/tea_fan/statuses/${id}`,
        created_at: new Date().toISOString(),
        language: 'en',
        reblog: null,
        content: `<p>${html.replace(/#([\p{L}]+)/gu, '<a class="mention hashtag" rel="tag">#<span>$1</span></a>')}</p>`,
        tags: [...html.matchAll(/#([\p{L}]+)/gu)].map(([, name]) => ({ name: name.toLowerCase() })),
        account: { id: '55', username: 'tea_fan', acct: 'tea_fan@social.example', followers_count: 77 },
        ...fields,
      };
      state.statuses.push(status);
      announce(status, 'update', JSON.stringify(status), split);
      return status;
    },
    edit: (status, content) => announce(status, 'status.update', JSON.stringify({ ...status, content })),
    delete: (status) => announce(status, 'delete', status.id),
  });
}
