import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { TagpulseError } from '../core/base/errors.ts';
import { Collection } from '../core/documents/collection.ts';
import type { DocumentStore } from '../core/ports/store.ts';
import type { SettingsStore } from '../core/settings/settings.ts';
import type { WireModel } from '../core/wire/models.ts';
import { BUILT_IN_MODELS, loadScorer } from '../sentiment/load-scorer.ts';

export type ModelRecord = Pick<WireModel, 'name' | 'streamable' | 'algorithm' | 'evaluation'> & { createdAt: string };

const MOST_MODELS = 50;
const BUILT_IN_NAMES: Record<string, string> = { default: 'Default model', afinn: 'AFINN word list' };

export interface ModelLibraryOptions {
  store: DocumentStore;
  settings: SettingsStore;
  dataDir: string;
  /** The value of `serve --model`. */
  fallback: string | undefined;
}

/** The built-in models and those trained through the API. */
export class ModelLibrary {
  readonly #records: Collection<ModelRecord>;
  readonly #settings: SettingsStore;
  readonly #folder: string;
  readonly #fallback: string;

  constructor({ store, settings, dataDir, fallback = 'default' }: ModelLibraryOptions) {
    this.#records = new Collection(store, 'models');
    this.#settings = settings;
    this.#folder = join(dataDir, 'models');
    this.#fallback = fallback;
  }

  async list(): Promise<WireModel[]> {
    const active = (await this.#settings.read()).model ?? this.#fallback;
    const builtIn = BUILT_IN_MODELS.map((id) => ({
      ...{ id, name: BUILT_IN_NAMES[id] ?? id, builtIn: true, streamable: true },
      ...{ algorithm: null, createdAt: null, evaluation: null },
    }));
    const trained = [...(await this.#records.all())]
      .map(([id, record]) => ({ id, builtIn: false, ...record }))
      .sort((a, b) => b.createdAt.localeCompare(a.createdAt));
    return [...builtIn, ...trained].map((model) => ({ ...model, active: model.id === active }));
  }

  async trained(id: string): Promise<ModelRecord & { path: string }> {
    if (BUILT_IN_MODELS.includes(id)) throw new TagpulseError('conflict', `The model "${id}" is built in.`);
    const record = await this.#records.get(id);
    if (!record) throw new TagpulseError('not_found', `There is no model "${id}".`);
    return { ...record, path: this.#pathOf(id) };
  }

  /** The name or path by which the model is loaded. */
  async sourceOf(id: string): Promise<string> {
    return BUILT_IN_MODELS.includes(id) ? id : (await this.trained(id)).path;
  }

  async checkRoom(coming: number): Promise<void> {
    if ((await this.#records.all()).size + coming <= MOST_MODELS) return;
    throw new TagpulseError('limit_reached', `At most ${MOST_MODELS} trained models are kept. Delete one first.`);
  }

  /** Takes over the file. */
  async add(id: string, record: ModelRecord, file: string): Promise<void> {
    await mkdir(this.#folder, { recursive: true });
    await rename(file, this.#pathOf(id));
    await this.#records.set(id, record);
  }

  async activate(id: string | undefined): Promise<void> {
    if (id !== undefined && !BUILT_IN_MODELS.includes(id)) {
      const { name, streamable, path } = await this.trained(id);
      if (!streamable) {
        throw new TagpulseError(
          'invalid_model',
          `"${name}" cannot score posts: it does not give sentiment from text alone.`,
        );
      }
      // The processors could not go on with a file that does not load.
      await loadScorer(path);
    }
    const before = (await this.#settings.read()).model;
    await this.#choose(id);
    if (id === undefined) return;
    // `remove` takes the record away before it reads the choice, so one of two racing calls always sees the other.
    await this.sourceOf(id).catch(async (error: unknown) => {
      await this.#choose(before);
      throw error;
    });
  }

  async remove(id: string): Promise<void> {
    const { path, ...record } = await this.trained(id);
    const isActive = async (): Promise<boolean> => (await this.#settings.read()).model === id;
    if (!(await isActive())) {
      await this.#records.delete(id);
      if (!(await isActive())) return rm(path, { force: true });
      await this.#records.set(id, record);
    }
    throw new TagpulseError('conflict', `"${record.name}" is scoring the stream. Choose another model first.`);
  }

  async #choose(model: string | undefined): Promise<void> {
    await this.#settings.update((current) => (current.model === model ? undefined : { ...current, model }));
  }

  #pathOf(id: string): string {
    return join(this.#folder, `${id}.model`);
  }
}
