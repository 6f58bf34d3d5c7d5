// The processor's own thread. It sees the log and the store through calls to the main thread.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { ScorerProvider } from '../../core/ports/scorer.ts';
import type { Hint, Store } from '../../core/ports/store.ts';
import { createScorerProvider } from '../../sentiment/load-scorer.ts';
import { HintListeners } from '../../storage/hint-listeners.ts';
import { Processor, type ProcessorOptions } from '../../stream-processor/processor.ts';
import { createLogger } from '../logger.ts';
import { openFiles } from '../open-files.ts';
import type { ServiceSettings } from '../settings.ts';
import { asBuffer, connect } from './calls.ts';
import { type HostApi, packCommit, type ThreadApi } from './protocol.ts';
import { RemoteReader } from './remote-reader.ts';

const config: ServiceSettings = workerData;
const hints = new HintListeners();
const stopping = new AbortController();
let missedHints = 0;
let scorers: ScorerProvider;
let processor: Processor | undefined;

const host = connect<HostApi>(parentPort as MessagePort, {
  async prepare() {
    scorers = createScorerProvider({ fallback: config.model, files: await openFiles(config) });
    await scorers(undefined, []);
  },
  run(partitions) {
    processor = new Processor(processorOptions(partitions));
    return processor.run(stopping.signal);
  },
  hint(hint: Hint) {
    if (hint.type === 'missed') missedHints++;
    hints.tell(hint);
  },
  problem: () => processor?.problem(),
  stop: () => stopping.abort(),
} satisfies ThreadApi);

function processorOptions(partitions: number): ProcessorOptions {
  const special: Partial<Store> = {
    subscribe: (listener) => hints.add(listener),
    commit: (commit) => host.commit(packCommit(commit), missedHints),
    seenFingerprints: async (...args) => ((await host.store('seenFingerprints', args)) as Uint8Array[]).map(asBuffer),
  };
  const store = new Proxy(special as Store, {
    get: (_, method: keyof Store) => special[method] ?? ((...args: unknown[]) => host.store(method, args)),
  });
  return {
    store,
    scorers,
    log: {
      partitions,
      append: host.append,
      ends: host.ends,
      release: host.release,
      read: async () => new RemoteReader(host),
    },
    meters: { committed: host.committed, rejected: host.rejected },
    logger: createLogger(config.logging),
  };
}
