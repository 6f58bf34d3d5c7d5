import { untilAborted } from '../core/async/signals.ts';
import { messageOf, TagpulseError } from '../core/base/errors.ts';
import { SECOND, sleep, toIso } from '../core/base/time.ts';
import { Collection } from '../core/documents/collection.ts';
import type { DocumentStore } from '../core/ports/store.ts';
import type { WireDownload, WireModel } from '../core/wire/models.ts';
import { pinToCommit } from '../sentiment/hugging-face/hub-cache.ts';
import type { LoadOptions } from '../sentiment/hugging-face/model-files.ts';
import { hubAddressOf, parseModelName } from '../sentiment/hugging-face/model-name.ts';
import { tryClassifier } from '../sentiment/hugging-face/onnx-classifier.ts';
import { assertRuntime } from '../sentiment/hugging-face/runtime.ts';

export interface HubRecord {
  createdAt: string;
  /** The name with its commit, by which every process loads the model. Set once it has been tried. */
  pinned?: string;
  /** Until then. */
  download?: WireDownload & { reportedAt: number };
}

const MOST_MODELS = 20;
const REPORT_MS = 500;
/** A download that has not reported for this long went down with its process. */
const SILENT_MS = 20 * SECOND;
const INTERRUPTED = 'The service stopped during the download. Add the model again.';

function downloadOf({ download }: HubRecord): WireDownload | undefined {
  if (!download) return undefined;
  const { reportedAt, ...shown } = download;
  return shown.error === null && Date.now() - reportedAt > SILENT_MS ? { ...shown, error: INTERRUPTED } : shown;
}

/** The Hugging Face models that the service knows, by their names as given. Each process keeps its own files. */
export class HubModels {
  readonly #records: Collection<HubRecord>;
  readonly #stopping: AbortSignal;
  readonly #downloads = new Map<string, { done: Promise<string>; cancel: AbortController }>();

  constructor(store: DocumentStore, stopping: AbortSignal) {
    this.#records = new Collection(store, 'hub-models');
    this.#stopping = stopping;
  }

  /** `active` is the pinned name of the model in use. */
  async list(active: string): Promise<WireModel[]> {
    return [...(await this.#records.all())].map(([id, record]) => ({
      ...{ id, name: id, builtIn: false, active: record.pinned === active, streamable: record.pinned !== undefined },
      ...{ algorithm: null, createdAt: record.createdAt, evaluation: null },
      revision: record.pinned && hubAddressOf(parseModelName(record.pinned)).revision,
      download: downloadOf(record),
    }));
  }

  get(id: string): Promise<HubRecord | undefined> {
    return this.#records.get(id);
  }

  /** For `serve --model`: downloads and tries the model. The commit that the first process finds holds for all. */
  async pin(id: string, options: LoadOptions): Promise<string> {
    assertRuntime();
    const own = (await this.get(id))?.pinned ?? (await pinToCommit(parseModelName(id), options.signal));
    await tryClassifier(own, options);
    const record = await this.#records.update(id, (current) =>
      current?.pinned ? undefined : { createdAt: toIso(Date.now()), pinned: own },
    );
    return record?.pinned === own ? own : this.pin(id, options);
  }

  /** Starts the download, unless the model is ready. `done` gives the pinned name; the record tells of a failure too. */
  async add(id: string): Promise<{ done: Promise<string> }> {
    hubAddressOf(parseModelName(id));
    const records = await this.#records.all();
    const pinned = records.get(id)?.pinned;
    if (pinned) return { done: Promise.resolve(pinned) };
    if (!records.has(id) && records.size >= MOST_MODELS) {
      throw new TagpulseError(
        'limit_reached',
        `At most ${MOST_MODELS} Hugging Face models are kept. Delete one first.`,
      );
    }
    const download = { stage: 'Asking Hugging Face', progress: 0, error: null };
    if (!this.#downloads.has(id)) {
      const record = { createdAt: toIso(Date.now()), download: { ...download, reportedAt: Date.now() } };
      await this.#records.update(id, (current) => (current?.pinned ? undefined : record));
    }
    let running = this.#downloads.get(id);
    if (!running) {
      const cancel = new AbortController();
      running = { cancel, done: this.#download(id, download, cancel).finally(() => this.#downloads.delete(id)) };
      running.done.catch(() => undefined);
      this.#downloads.set(id, running);
    }
    return running;
  }

  /** Stops its download too. */
  async remove(id: string): Promise<void> {
    const running = this.#downloads.get(id);
    running?.cancel.abort();
    await running?.done.catch(() => undefined);
    await this.#records.delete(id);
  }

  restore(id: string, record: HubRecord): Promise<void> {
    return this.#records.set(id, record);
  }

  /** Resolves once the downloads have ended and said so. */
  async settled(): Promise<void> {
    await Promise.allSettled([...this.#downloads.values()].map(({ done }) => done));
  }

  async #download(id: string, state: WireDownload, cancel: AbortController): Promise<string> {
    const signal = AbortSignal.any([this.#stopping, cancel.signal]);
    const change = (next: Omit<HubRecord, 'createdAt'>): Promise<HubRecord | undefined> =>
      this.#records.update(id, (current) =>
        current?.download ? { createdAt: current.createdAt, ...next } : undefined,
      );
    const report = (): Promise<HubRecord | undefined> => change({ download: { ...state, reportedAt: Date.now() } });
    const reporting = (async (): Promise<void> => {
      for (await sleep(REPORT_MS, signal); !signal.aborted; await sleep(REPORT_MS, signal)) {
        // Another process may have deleted the model. A store that is away for a moment changes nothing.
        if (!(await report().catch(() => true))) cancel.abort();
      }
    })();
    try {
      assertRuntime();
      const own = await pinToCommit(parseModelName(id), signal);
      const progress: LoadOptions['progress'] = (stage, done) => Object.assign(state, { stage, progress: done });
      await untilAborted(tryClassifier(own, { progress, signal }), signal);
      const pinned = (await change({ pinned: own }))?.pinned;
      if (pinned) return pinned;
      throw new TagpulseError('conflict', `"${id}" was deleted during its download.`);
    } catch (error) {
      const failure = signal.aborted ? new TagpulseError('conflict', INTERRUPTED, { cause: error }) : error;
      state.error = messageOf(failure);
      await report();
      throw failure;
    } finally {
      cancel.abort();
      await reporting;
    }
  }
}
