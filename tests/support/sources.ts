import { onTestFinished, vi } from 'vitest';
import { SourceRecords } from '../../core/documents/source-records.ts';
import { createTag } from '../../core/settings/tags.ts';
import { superviseSource } from '../../producer/sources/supervisor.ts';
import { Token } from '../../producer/sources/token.ts';
import { openAdapters } from './adapters.ts';

export function tokenOf(value) {
  vi.stubEnv('TEST_TOKEN', value);
  return Token.find('TEST_TOKEN', undefined);
}

/**
 * A real log and store for sources to run against in this process. `appended` lists what the log has
 * acknowledged; while `outage` is `down` or `slow`, appends fail or wait.
 */
export async function openSourceRig(queries = []) {
  const { log, store, settings } = await openAdapters('embedded');
  const records = new SourceRecords(store);
  const tags = [];
  for (const query of queries) tags.push(await createTag(settings, { query }));
  const note = (line) => rig.logged.push(line);
  const rig = {
    store,
    settings,
    records,
    tags,
    appended: [],
    logged: [],
    outage: undefined,
    /** Each id's first text, as the processor would count them. */
    texts: () => rig.appended.filter((a, at) => rig.appended.findIndex((b) => a.id === b.id) === at).map((a) => a.text),
    deletions: async () => (await store.deletions('live', 1000)).map(({ id }) => id),
    gaps: async () => records.gaps(await store.stream('live'), Date.now()),
    start(connector, { languages = [], timeoutMs = 30_000 } = {}) {
      const stopping = new AbortController();
      const logger = { debug: note, info: note, warn: note, error: note };
      const environment = { log: { append }, store, settings, logger, languages, timeoutMs };
      const running = superviseSource({ connector, requested: true }, environment, stopping.signal);
      const stop = () => {
        stopping.abort();
        return running;
      };
      onTestFinished(stop);
      const view = () => records.view(connector.name, Date.now());
      return {
        stop,
        status: async () => (await view()).status,
        progress: async () => (await view()).progress,
        tagProblems: async () => (await view()).record.tagProblems,
      };
    },
  };
  async function append(stream, posts) {
    if (rig.outage === 'down') throw new Error('the log is down');
    await vi.waitUntil(() => rig.outage !== 'slow', { timeout: 60_000 });
    await log.append(stream, posts);
    rig.appended.push(...posts);
  }
  return rig;
}
