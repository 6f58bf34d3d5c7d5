import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { runAsLeader } from '../core/async/leader.ts';
import { untilAborted, WorkNotice } from '../core/async/signals.ts';
import { isUnavailable, messageOf } from '../core/base/errors.ts';
import { packageUrl } from '../core/base/package-path.ts';
import { MINUTE, SECOND, sleep, toIso } from '../core/base/time.ts';
import type { LocalFiles } from '../core/ports/files.ts';
import type { Logger } from '../core/ports/logger.ts';
import type { LeaseStore, Store } from '../core/ports/store.ts';
import type { WireJob } from '../core/wire/models.ts';
import { withScratchFile } from '../producer/replay/scratch.ts';
import type { Uploads } from '../producer/replay/uploads.ts';
import { JOBS_COLLECTION, type Job, type JobList } from './job-list.ts';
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
export function runJobs(
  training: Training,
  store: LeaseStore & Pick<Store, 'subscribe'>,
  logger: Logger,
  signal: AbortSignal,
): Promise<void> {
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
      const isNeeded = (id: string): boolean => queued.some(({ request }) => request.fileId === id);
      await untilAborted(
        uploads.sweep(async (id) => (isNeeded(id) ? 'needed' : 'unused')),
        term,
      ).catch((err) => {
        if (!term.aborted) logger.warn(`Old training files will be removed later: ${messageOf(err)}`, { err });
      });
      const job = queued.at(-1);
      if (job)
        await runJob(training, job, term).catch((error: unknown) =>
          fail(jobs, job.id, term.aborted ? INTERRUPTED : messageOf(error)),
        );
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
  const { fileId, labelWith } = request;
  const report = (change: Partial<WireJob>): Promise<boolean> => jobs.advance(id, change);
  /** Waits out files that cannot be reached, for as long as the job is wanted. */
  async function patiently<T>(step: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await step();
      } catch (error) {
        if (!isUnavailable(error) || signal.aborted || !(await report({ stage: `Waiting: ${messageOf(error)}` })))
          throw error;
        await sleep(2 * SECOND, signal);
      }
    }
  }

  async function train(modelPath: string, predictionsPath: string): Promise<JobOutcome> {
    const held: LocalFiles[] = [];
    try {
      held.push(await patiently(() => uploads.hold(fileId, signal)));
      if (labelWith !== undefined) held.push(await patiently(() => models.hold(labelWith, signal)));
      const [file, labeller] = held.flatMap(({ paths }) => paths);
      const task = { request, file, labeller, modelPath, predictionsPath, unpackedLimit: uploads.unpackedLimit };
      return await runInWorker(task, report, signal);
    } finally {
      for (const files of held) files.release();
    }
  }

  async function trainAndSave(modelPath: string, predictionsPath: string): Promise<void> {
    const { model, ...results } = await train(modelPath, predictionsPath);
    if (!(await report({ stage: 'Saving' }))) return;
    if (model) {
      const record = { ...model, name, createdAt: toIso(Date.now()), evaluation: results.evaluation };
      await patiently(() => jobs.savePredictions(id, predictionsPath));
      await patiently(() => models.saveFile(id, modelPath));
      await patiently(() => models.add(id, record));
    }
    const isWanted = await report({
      ...results,
      state: 'done',
      stage: 'Done',
      progress: 1,
      modelId: model ? id : null,
    });
    if (!isWanted) await jobs.removeFiles(id);
  }

  if (!(await report({ state: 'running', stage: 'Reading the file' }))) return;
  await withScratchFile(uploads.scratchFolder, (modelPath) =>
    withScratchFile(uploads.scratchFolder, (predictionsPath) => trainAndSave(modelPath, predictionsPath)),
  );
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
