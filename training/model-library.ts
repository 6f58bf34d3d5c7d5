import { TagpulseError } from '../core/base/errors.ts';
import { Collection } from '../core/documents/collection.ts';
import type { Files, LocalFiles } from '../core/ports/files.ts';
import type { DocumentStore } from '../core/ports/store.ts';
import type { SettingsStore } from '../core/settings/settings.ts';
import type { WireModel } from '../core/wire/models.ts';
import { isOnHub } from '../sentiment/hugging-face/model-name.ts';
import { BUILT_IN_MODELS, loadChosenScorer, modelKey } from '../sentiment/load-scorer.ts';
import type { HubModels } from './hub-models.ts';

export type ModelRecord = Pick<WireModel, 'name' | 'streamable' | 'algorithm' | 'evaluation'> & { createdAt: string };

const MOST_MODELS = 50;
const BUILT_IN_NAMES: Record<string, string> = { default: 'Default model', afinn: 'AFINN word list' };

interface ModelLibraryOptions {
  store: DocumentStore;
  settings: SettingsStore;
  files: Pick<Files, 'put' | 'hold' | 'remove'>;
  hub: HubModels;
  /** The value of `serve --model`, pinned if it is at the hub. */
  fallback: string | undefined;
}

/** The built-in models, and those trained or downloaded through the API. */
export class ModelLibrary {
  readonly #records: Collection<ModelRecord>;
  readonly #settings: SettingsStore;
  readonly #files: ModelLibraryOptions['files'];
  readonly #hub: HubModels;
  readonly #fallback: string;

  constructor({ store, settings, files, hub, fallback = 'default' }: ModelLibraryOptions) {
    this.#records = new Collection(store, 'models');
    this.#settings = settings;
    this.#files = files;
    this.#hub = hub;
    this.#fallback = fallback;
  }

  async list(): Promise<WireModel[]> {
    const active = (await this.#settings.read()).model ?? this.#fallback;
    const builtIn = BUILT_IN_MODELS.map((id) => ({
      ...{ id, name: BUILT_IN_NAMES[id] ?? id, builtIn: true, streamable: true },
      ...{ algorithm: null, createdAt: null, evaluation: null },
    }));
    const trained = [...(await this.#records.all())].map(([id, record]) => ({ id, builtIn: false, ...record }));
    const withActive = <Model extends { id: string }>(model: Model): Model & { active: boolean } => ({
      ...model,
      active: model.id === active,
    });
    const added = [...trained.map(withActive), ...(await this.#hub.list(active))];
    return [
      ...builtIn.map(withActive),
      ...added.sort((a, b) => String(b.createdAt).localeCompare(String(a.createdAt))),
    ];
  }

  async download(id: string): Promise<void> {
    await this.#hub.add(id);
  }

  async trained(id: string): Promise<ModelRecord> {
    if (BUILT_IN_MODELS.includes(id)) throw new TagpulseError('conflict', `The model "${id}" is built in.`);
    if (isOnHub(id)) throw new TagpulseError('conflict', `The files of "${id}" are at Hugging Face.`);
    const record = await this.#records.get(id);
    if (!record) throw new TagpulseError('not_found', `There is no model "${id}".`);
    return record;
  }

  async assertExists(id: string): Promise<void> {
    if (isOnHub(id)) await this.#pinned(id);
    else if (!BUILT_IN_MODELS.includes(id)) await this.trained(id);
  }

  /** Its one path is what the model is loaded by: a name, or a file on this machine. */
  async hold(id: string, signal?: AbortSignal): Promise<LocalFiles> {
    if (isOnHub(id)) return { paths: [await this.#pinned(id)], release() {} };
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
    let choice = id;
    if (id !== undefined && isOnHub(id)) {
      choice = await (await this.#hub.add(id)).done;
    } else if (id !== undefined && !BUILT_IN_MODELS.includes(id)) {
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
    await this.#choose(choice);
    if (id === undefined) return;
    // `remove` takes the record away before it reads the choice, so one of two racing calls always sees the other.
    await this.assertExists(id).catch(async (error: unknown) => {
      await this.#choose(before);
      throw error;
    });
  }

  async remove(id: string): Promise<void> {
    if (isOnHub(id)) return this.#removeFromHub(id);
    const record = await this.trained(id);
    await this.#assertUnused(id, record.name);
    await this.#records.delete(id);
    try {
      await this.#assertUnused(id, record.name);
      await this.#files.remove([modelKey(id)]);
    } catch (error) {
      await this.#records.set(id, record);
      throw error;
    }
  }

  async #removeFromHub(id: string): Promise<void> {
    const record = await this.#hub.get(id);
    if (!record) throw new TagpulseError('not_found', `There is no model "${id}".`);
    const { pinned = id } = record;
    // Without its record, the next process to start might find another commit.
    if (pinned === this.#fallback) throw new TagpulseError('conflict', `"${id}" is the model of "serve --model".`);
    await this.#assertUnused(pinned, id);
    await this.#hub.remove(id);
    await this.#assertUnused(pinned, id).catch(async (error: unknown) => {
      await this.#hub.restore(id, record);
      throw error;
    });
  }

  async #assertUnused(choice: string, name: string): Promise<void> {
    if ((await this.#settings.read()).model !== choice) return;
    throw new TagpulseError('conflict', `"${name}" is scoring the stream. Choose another model first.`);
  }

  async #pinned(id: string): Promise<string> {
    const pinned = (await this.#hub.get(id))?.pinned;
    if (pinned) return pinned;
    throw new TagpulseError('not_found', `The model "${id}" has not been downloaded.`);
  }

  async #choose(model: string | undefined): Promise<void> {
    await this.#settings.update((current) => (current.model === model ? undefined : { ...current, model }));
  }
}
