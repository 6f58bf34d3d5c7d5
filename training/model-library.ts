import { TagpulseError } from '../core/base/errors.ts';
import { Collection } from '../core/documents/collection.ts';
import type { Files, LocalFiles } from '../core/ports/files.ts';
import type { DocumentStore } from '../core/ports/store.ts';
import type { SettingsStore } from '../core/settings/settings.ts';
import type { WireModel } from '../core/wire/models.ts';
import { BUILT_IN_MODELS, loadChosenScorer, modelKey } from '../sentiment/load-scorer.ts';

export type ModelRecord = Pick<WireModel, 'name' | 'streamable' | 'algorithm' | 'evaluation'> & { createdAt: string };

const MOST_MODELS = 50;
const BUILT_IN_NAMES: Record<string, string> = { default: 'Default model', afinn: 'AFINN word list' };

interface ModelLibraryOptions {
  store: DocumentStore;
  settings: SettingsStore;
  files: Pick<Files, 'put' | 'hold' | 'remove'>;
  /** The value of `serve --model`. */
  fallback: string | undefined;
}

/** The built-in models and those trained through the API. */
export class ModelLibrary {
  readonly #records: Collection<ModelRecord>;
  readonly #settings: SettingsStore;
  readonly #files: ModelLibraryOptions['files'];
  readonly #fallback: string;

  constructor({ store, settings, files, fallback = 'default' }: ModelLibraryOptions) {
    this.#records = new Collection(store, 'models');
    this.#settings = settings;
    this.#files = files;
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

  async trained(id: string): Promise<ModelRecord> {
    if (BUILT_IN_MODELS.includes(id)) throw new TagpulseError('conflict', `The model "${id}" is built in.`);
    const record = await this.#records.get(id);
    if (!record) throw new TagpulseError('not_found', `There is no model "${id}".`);
    return record;
  }

  async assertExists(id: string): Promise<void> {
    if (!BUILT_IN_MODELS.includes(id)) await this.trained(id);
  }

  /** Its one path is what the model is loaded by: a built-in model's name, or a file on this machine. */
  async hold(id: string, signal?: AbortSignal): Promise<LocalFiles> {
    await this.assertExists(id);
    return BUILT_IN_MODELS.includes(id) ? { paths: [id], release() {} } : this.#files.hold([modelKey(id)], signal);
  }

  async checkRoom(coming: number): Promise<void> {
    if ((await this.#records.all()).size + coming <= MOST_MODELS) return;
    throw new TagpulseError('limit_reached', `At most ${MOST_MODELS} trained models are kept. Delete one first.`);
  }

  /** Takes over the file, which must be saved before its model is added. */
  saveFile(id: string, path: string): Promise<void> {
    return this.#files.put(modelKey(id), path);
  }

  add(id: string, record: ModelRecord): Promise<void> {
    return this.#records.set(id, record);
  }

  async activate(id: string | undefined): Promise<void> {
    if (id !== undefined && !BUILT_IN_MODELS.includes(id)) {
      const { name, streamable } = await this.trained(id);
      if (!streamable) {
        throw new TagpulseError(
          'invalid_model',
          `"${name}" cannot score posts: it does not give sentiment from text alone.`,
        );
      }
      // The processors could not go on with a file that does not load.
      await loadChosenScorer(id, this.#files);
    }
    const before = (await this.#settings.read()).model;
    await this.#choose(id);
    if (id === undefined) return;
    // `remove` takes the record away before it reads the choice, so one of two racing calls always sees the other.
    await this.assertExists(id).catch(async (error: unknown) => {
      await this.#choose(before);
      throw error;
    });
  }

  async remove(id: string): Promise<void> {
    const record = await this.trained(id);
    const assertUnused = async (): Promise<void> => {
      if ((await this.#settings.read()).model !== id) return;
      throw new TagpulseError('conflict', `"${record.name}" is scoring the stream. Choose another model first.`);
    };
    await assertUnused();
    await this.#records.delete(id);
    try {
      await assertUnused();
      await this.#files.remove([modelKey(id)]);
    } catch (error) {
      await this.#records.set(id, record);
      throw error;
    }
  }

  async #choose(model: string | undefined): Promise<void> {
    await this.#settings.update((current) => (current.model === model ? undefined : { ...current, model }));
  }
}
