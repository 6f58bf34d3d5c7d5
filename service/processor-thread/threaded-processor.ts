import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { packageUrl } from '../../core/base/package-path.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { Meters } from '../../core/ports/meters.ts';
import type { Store } from '../../core/ports/store.ts';
import type { Defer } from '../adapters.ts';
import type { ServiceSettings } from '../settings.ts';
import { connect } from './calls.ts';
import { type HostApi, packBatch, type ThreadApi, unpackCommit } from './protocol.ts';

export interface ThreadedOptions {
  log: PostLog;
  store: Store;
  config: ServiceSettings;
  meters: Meters;
  defer: Defer;
}

export interface RunningProcessor {
  /** Why posts are not being counted, if they are not. */
  problem(): Promise<string | undefined>;
}

/**
 * Runs the processor on a second core, while this thread moves its bytes and serves the API.
 * Nothing handles a failure of the thread, on purpose: a processor that dies takes the process with it.
 */
export async function startThreadedProcessor(options: ThreadedOptions): Promise<RunningProcessor> {
  const { log, store, config, meters, defer } = options;
  // Passing buffers count towards a small heap's limit, and V8 would mark the whole heap several times a second.
  setFlagsFromString('--heap-growing-percent=250');
  const worker = new Worker(packageUrl('dist/service/processor-thread/thread.js'), { workerData: config });
  defer(() => worker.terminate());
  let missedHints = 0;
  const thread = connect<ThreadApi>(worker, {
    store: (method, args) => (store[method as keyof Store] as (...args: unknown[]) => Promise<unknown>)(...args),
    // The store may have lost writes since the processor last heard of it, and then its seen ids are wrong.
    commit: async (commit, heard) => heard === missedHints && store.commit(unpackCommit(commit)),
    async next(waitMs, rewindFirst) {
      if (rewindFirst) reader.rewind();
      const batch = await reader.next(waitMs);
      return batch && packBatch(batch);
    },
    append: (stream, posts) => log.append(stream, posts),
    ends: () => log.ends(),
    release: (offsets) => log.release(offsets),
    committed: meters.committed,
    rejected: meters.rejected,
  } satisfies HostApi);
  await thread.prepare();

  const reader = await log.read(async (partition) => (await store.offsets()).get(partition) ?? 0);
  defer(() => reader.close());
  defer(
    store.subscribe((hint) => {
      if (hint.type === 'missed') missedHints++;
      if (hint.type !== 'windows') void thread.hint(hint);
    }),
  );
  const running = thread.run(log.partitions);
  defer(() => thread.stop().then(() => running));
  return { problem: async () => (await thread.problem()) ?? reader.problem() };
}
