import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { TagpulseError } from '../core/base/errors.ts';
import { toIso } from '../core/base/time.ts';
import { Collection } from '../core/documents/collection.ts';
import type { Files, LocalFiles } from '../core/ports/files.ts';
import type { DocumentStore } from '../core/ports/store.ts';
import type { NewJob, WireJob } from '../core/wire/models.ts';

export const JOBS_COLLECTION = 'training-jobs';

const MOST_UNFINISHED = 10;
const MOST_FINISHED = 20;

export interface Job extends WireJob {
  request: NewJob;
}

export function isUnfinished({ state }: Job): boolean {
  return state === 'queued' || state === 'running';
}

function folderOf(id: string): string {
  return `training/jobs/${id}`;
}

function predictionsKey(id: string): string {
  return `${folderOf(id)}/predictions.csv`;
}

/** The queue of training jobs and their results, shared by all API processes. */
export class JobList {
  readonly #records: Collection<Job>;
  readonly #files: Files;

  constructor(store: DocumentStore, files: Files) {
    this.#records = new Collection(store, JOBS_COLLECTION);
    this.#files = files;
  }

  /** Newest first. */
  async all(): Promise<Job[]> {
    return [...(await this.#records.all()).values()].sort((a, b) => b.createdAt.localeCompare(a.createdAt));
  }

  async get(id: string): Promise<Job> {
    const job = await this.#records.get(id);
    if (!job) throw new TagpulseError('not_found', `There is no training job "${id}".`);
    return job;
  }

  /** Also forgets the oldest finished jobs. */
  async add(request: NewJob, name: string): Promise<Job> {
    const jobs = await this.all();
    if (jobs.filter(isUnfinished).length >= MOST_UNFINISHED) {
      throw new TagpulseError('limit_reached', `${MOST_UNFINISHED} training jobs are unfinished. Wait, or stop one.`);
    }
    for (const old of jobs.filter((job) => !isUnfinished(job)).slice(MOST_FINISHED - 1)) await this.remove(old);
    const job: Job = {
      id: crypto.randomUUID(),
      kind: request.kind,
      name,
      state: 'queued',
      stage: 'Waiting',
      progress: 0,
      error: null,
      createdAt: toIso(Date.now()),
      modelId: null,
      evaluation: null,
      comparison: null,
      request,
    };
    await this.#records.create(job.id, job);
    return job;
  }

  /** False, with nothing changed, if the job is gone or finished. */
  async advance(id: string, change: Partial<WireJob>): Promise<boolean> {
    let changed = false;
    await this.#records.update(id, (job) => {
      changed = job !== undefined && isUnfinished(job);
      return job && changed ? { ...job, ...change } : undefined;
    });
    return changed;
  }

  /** The runner of an unfinished job finds it gone, and removes what it has saved. */
  async remove(job: Job): Promise<void> {
    if (!isUnfinished(job)) await this.removeFiles(job.id);
    await this.#records.delete(job.id);
  }

  async removeFiles(id: string): Promise<void> {
    await this.#files.remove([predictionsKey(id)]);
    // Unlike a bucket, a disk would keep the empty folder.
    if (this.#files.folder) await rm(join(this.#files.folder, folderOf(id)), { recursive: true, force: true });
  }

  /** Takes over the file. */
  savePredictions(id: string, path: string): Promise<void> {
    return this.#files.put(predictionsKey(id), path);
  }

  holdPredictions(id: string): Promise<LocalFiles> {
    return this.#files.hold([predictionsKey(id)]);
  }
}
