import { basename } from 'node:path';
import { messageOf } from '../../core/base/errors.ts';
import { LIMITS } from '../../core/base/limits.ts';
import { SECOND } from '../../core/base/time.ts';
import { parseQuery } from '../../core/query/parse.ts';
import { countsIn } from '../../core/settings/tag-scope.ts';
import { emptyProgress, isActive, type Pace, type ReplayState } from '../../core/wire/replays.ts';
import type { WireStream } from '../../core/wire/streams.ts';
import type { WireTag } from '../../core/wire/tags.ts';
import { Player, type Update } from '../../producer/replay/player.ts';
import { streamNameFor } from '../../producer/replay/stream-name.ts';
import { type FileBatch, type ReaderFlags, readFiles } from '../reader-options.ts';
import { ServiceClient } from '../service-client.ts';
import { HttpStage } from './http-stage.ts';
import { surveying } from './survey.ts';

interface ReplayFlags extends ReaderFlags, Pace {
  url: string;
  token?: string;
  stream?: string;
  tag?: string[];
  toward?: boolean;
  sendAlerts?: boolean;
}

/** A log gets a line now and then, since it cannot be redrawn. */
const LOG_INTERVAL = 5 * SECOND;

function progressPrinter(): (update: Update, state: ReplayState) => void {
  let printedAt = performance.now();
  return ({ progress: { sent, total, fraction, tally } }, state) => {
    const detail =
      state === 'preparing'
        ? `${tally.rows} rows read`
        : `${Math.floor(fraction * 100)}%, ${sent}${total ? ` of ${total}` : ''} posts sent`;
    const line = isActive(state) ? `${state}: ${detail}` : '';
    if (process.stderr.isTTY) {
      // The cursor goes back to the start, so that the next message covers the line.
      process.stderr.write(`\x1b[K${line}\r`);
    } else if (line !== '' && performance.now() - printedAt >= LOG_INTERVAL) {
      printedAt = performance.now();
      console.error(line);
    }
  };
}

/** Reads as far as the mapping, so that a file which is refused leaves no empty stream behind. */
async function opened(batches: AsyncGenerator<FileBatch>): Promise<AsyncIterable<FileBatch>> {
  const first = await batches.next();
  return (async function* () {
    if (!first.done) yield first.value;
    yield* batches;
  })();
}

/** Makes sure that a tag with each query counts in the stream. With `toward`, only a tag that is scored so will do. */
async function trackIn(
  stream: string,
  queries: Iterable<string>,
  toward: boolean,
  client: ServiceClient,
): Promise<void> {
  const tags = await client.call<WireTag[]>('GET', '/api/tags');
  for (const query of queries) {
    const sameQuery = tags.filter((tag) => tag.query === query);
    const alike = sameQuery.filter((tag) => !toward || tag.sentiment === 'toward');
    if (alike.length === 0) {
      const name = sameQuery.length > 0 ? `Toward ${query}`.slice(0, LIMITS.tagNameLength) : undefined;
      await client.call('POST', '/api/tags', {
        body: toward ? { query, name, sentiment: 'toward' } : { query },
        once: true,
      });
    } else if (!alike.some((tag) => countsIn(tag, stream))) {
      const [{ id, streams }] = alike;
      await client.call('PATCH', `/api/tags/${id}`, { body: { streams: [...(streams ?? []), stream] } });
    }
  }
}

export async function runReplay(paths: string[], flags: ReplayFlags): Promise<void> {
  const queries = new Set(flags.tag?.map((query) => query.trim()));
  for (const query of queries) parseQuery(query);
  const interrupt = new AbortController();
  const client = new ServiceClient(flags.url, flags.token, interrupt.signal);
  const batches = await opened(readFiles(paths, flags, { skipDuplicates: true }));

  const names = paths.map((path) => (path === '-' ? 'stdin' : basename(path)));
  const { stream = streamNameFor(names[0]), speed, rate, sendAlerts = false } = flags;
  await trackIn(stream, queries, flags.toward === true, client);
  const stage = new HttpStage(
    client,
    { name: names.join(', ').slice(0, 255), stream, speed, rate, sendAlerts },
    progressPrinter(),
  );
  const progress = emptyProgress();
  await stage.register({ state: 'preparing', progress });
  const countedPosts = async (): Promise<number> =>
    (await client.call<WireStream>('GET', `/api/streams/${encodeURIComponent(stream)}`)).posts;
  const before = await countedPosts();
  console.error(`Replaying into ${client.address}/?stream=${encodeURIComponent(stream)}`);

  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interrupt.abort());
  // If the last report is lost, the service shows the replay as interrupted.
  const end = (state: Update['state'], error?: string): Promise<void> =>
    stage.report({ state, error, progress }).catch(() => undefined);
  const player = new Player(stage, {
    pace: { speed, rate },
    progress,
    signal: interrupt.signal,
    onWarning: (warning) => console.error(`warning: ${warning}`),
  });
  const outcome = await player.play(surveying(batches, client)).catch(async (error) => {
    await end('failed', messageOf(error).slice(0, 2000));
    throw error;
  });
  await end(outcome === 'stopped' ? 'stopped' : 'finished');

  if (outcome === 'stopped')
    throw new Error(`The replay was stopped after ${progress.sent} posts. ${stage.stopReason ?? ''}`.trim());
  if (outcome === 'uncounted')
    console.error('warning: The posts are stored but are not being counted. Is a processor running?');
  const known = outcome === 'finished' ? progress.sent - ((await countedPosts()) - before) : 0;
  console.log(
    `Sent ${progress.sent} posts to the stream "${stream}"${known > 0 ? `, which already had ${known} of them` : ''}.`,
  );
}
