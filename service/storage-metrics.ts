import { Gauge, type Registry } from 'prom-client';
import { fileOf } from '../core/archive/damage.ts';
import type { Store } from '../core/ports/store.ts';
import type { WireStorage } from '../core/wire/storage.ts';
import type { ServiceSettings } from './settings.ts';
import { readStorage } from './storage-status.ts';

const MOST_NAMED_FILES = 100;

type Reading = [labels: Record<string, string>, value: number | null];

/** One scrape collects all gauges at once, so they share a reading. */
function shared<T>(read: () => Promise<T>): () => Promise<T> {
  let reading: Promise<T> | undefined;
  return () => {
    reading ??= read().finally(() => {
      reading = undefined;
    });
    return reading;
  };
}

/** A value that is unknown is left out. */
export function addStorageMetrics(registry: Registry, config: ServiceSettings, store: Store): void {
  const gauge = (name: string, help: string, labelNames: string[], read: () => Promise<Reading[]>): Gauge =>
    new Gauge({
      ...{ name: `tagpulse_${name}`, help, labelNames, registers: [registry] },
      async collect(): Promise<void> {
        const readings = await read().catch(() => []);
        this.reset();
        // Without labels, a gauge is reset to 0.
        if (labelNames.length === 0) this.remove();
        for (const [labels, value] of readings) if (value !== null) this.set(labels, value);
      },
    });
  const storage = shared(() => readStorage(config, store));
  const from = (pick: (storage: WireStorage) => Reading[]) => (): Promise<Reading[]> => storage().then(pick);
  const perStream = (field: 'fileBytes' | 'storeBytes'): (() => Promise<Reading[]>) =>
    from(({ streams }) => streams.map((stream) => [{ stream: stream.name }, stream[field]]));
  const single = (field: 'freeBytes' | 'secondsLeft'): (() => Promise<Reading[]>) => from((all) => [[{}, all[field]]]);
  const damaged = shared(async () => (await store.segments()).filter(({ damage }) => damage).map(fileOf));

  gauge('stream_file_bytes', "A stream's archive and older samples", ['stream'], perStream('fileBytes'));
  gauge('stream_store_bytes', 'What SQLite or Redis holds for a stream', ['stream'], perStream('storeBytes'));
  gauge('disk_free_bytes', "Free space on the data folder's disk", [], single('freeBytes'));
  gauge('disk_seconds_left', 'Until that disk is full, at the recent rate of growth', [], single('secondsLeft'));
  gauge('damaged_files', 'Archive files that are set aside', [], async () => [[{}, (await damaged()).length]]);
  gauge('damaged_file', `Names up to ${MOST_NAMED_FILES} of them`, ['file'], async () =>
    (await damaged()).slice(0, MOST_NAMED_FILES).map((file) => [{ file }, 1]),
  );
}
