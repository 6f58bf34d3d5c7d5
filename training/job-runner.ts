import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { runAsLeader } from '../core/async/leader.ts';
import { WorkNotice } from '../core/async/signals.ts';
import { messageOf } from '../core/base/errors.ts';
import { packageUrl } from '../core/base/package-path.ts';
import { MINUTE, sleep, toIso } from '../core/base/time.ts';
import type { Logger } from '../core/ports/logger.ts';
import type { Store } from '../core/ports/store.ts';
import type { WireJob } from '../core/wire/models.ts';
import type { Uploads } from '../producer/replay/uploads.ts';
import { JOBS_COLLECTION, type Job, type JobList, MODEL_FILE } from './job-list.ts';
import type { JobMessage, JobOutcome, JobTask } from './job-worker.ts';
import type { ModelLibrary } from './model-library.ts';

export interface Training {
  jobs: JobList;
  models: ModelLibrary;
  uploads: Uploads;
}

const REPORT_MS = 500;
const INTERRUPTED = 'The service stopped while this job was running. Start it again.';

function failure(error: string): Partial<WireJob> {
  return { state: 'failed', stage: 'Failed', error };
}

/** Runs the jobs one at a time, in whichever API process holds the lease, until the signal aborts. */
export function runJobs(training: Training, store: Store, logger: Logger, signal: AbortSignal): Promise<void> {
  const { jobs, uploads } = training;
  const wakeup = new WorkNotice();
  const unsubscribe = store.subscribe((hint) => {
    if (hint.type === 'missed' || (hint.type === 'document' && hint.collection === JOBS_COLLECTION)) wakeup.notify();
  });
  return runAsLeader({ store, name: 'training', logger, signal }, async (term) => {
    // Not started again by itself, in case it was the job that ended the process.
    for (const { id, state } of await jobs.all()) {
      if (state === 'running') await fail(jobs, id, INTERRUPTED);
    }
    while (!term.aborted) {
      const queued = (await jobs.all()).filter(({ state }) => state === 'queued');
      await uploads.sweep(async (id) => (queued.some(({ request }) => request.fileId === id) ? 'needed' : 'unused'));
      const job = queued.at(-1);
      if (job) await runJob(training, job, term).catch((error: unknown) => fail(jobs, job.id, messageOf(error)));
      else await wakeup.wait(MINUTE, term);
    }
  }).finally(unsubscribe);
}

async function fail(jobs: JobList, id: string, error: string): Promise<void> {
  await jobs.advance(id, failure(error));
  await jobs.removeFiles(id);
}

async function runJob({ jobs, models, uploads }: Training, job: Job, signal: AbortSignal): Promise<void> {
  const { id, name, request } = job;
  if (!(await jobs.advance(id, { state: 'running', stage: 'Reading the file' }))) return;
  const folder = jobs.folderOf(id);
  await mkdir(folder, { recursive: true });
  const labeller = request.labelWith === undefined ? undefined : await models.sourceOf(request.labelWith);
  const file = join(uploads.folder, request.fileId);
  const task = { request, file, unpackedLimit: uploads.unpackedLimit, folder, labeller };
  const { model, ...results } = await runInWorker(task, (change) => jobs.advance(id, change), signal);

  if (!(await jobs.advance(id, { stage: 'Saving' }))) return jobs.removeFiles(id);
  if (model) {
    const record = { ...model, name, createdAt: toIso(Date.now()), evaluation: results.evaluation };
    await models.add(id, record, join(folder, MODEL_FILE));
  }
  await jobs.advance(id, { ...results, state: 'done', stage: 'Done', progress: 1, modelId: model ? id : null });
}

/** Training never yields, so it runs in a thread, which is ended if `report` finds that the job was deleted. */
async function runInWorker(
  task: JobTask,
  report: (change: Partial<WireJob>) => Promise<boolean>,
  signal: AbortSignal,
): Promise<JobOutcome> {
  const worker = new Worker(packageUrl('dist/training/job-worker.js'), { workerData: task });
  const ended = new AbortController();
  let latest: Partial<WireJob> = {};
  let outcome: JobOutcome | undefined;
  worker.on('message', (message: JobMessage) => {
    if ('stage' in message) latest = message;
    else outcome = message;
  });
  const exit = once(worker, 'exit');
  exit.catch(() => undefined).then(() => ended.abort());
  try {
    for (;;) {
      await sleep(REPORT_MS, ended.signal);
      if (ended.signal.aborted) break;
      // A store that is away for a moment should not cost the work done so far.
      if (signal.aborted || !(await report(latest).catch(() => true))) throw new Error(INTERRUPTED);
    }
    await exit;
    if (!outcome) throw new Error('Training ended without a result.');
    return outcome;
  } finally {
    await worker.terminate();
  }
}
