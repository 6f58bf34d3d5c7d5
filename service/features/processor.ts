import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { TagpulseError } from '../../core/base/errors.ts';
import { packageUrl } from '../../core/base/package-path.ts';
import type { Logger } from '../../core/ports/logger.ts';
import type { Defer } from '../clean-ups.ts';
import type { FromThread, ToThread } from '../processor-thread/protocol.ts';
import type { ServiceSettings } from '../settings.ts';
import type { Feature, RunningFeature, ServiceContext } from './feature.ts';

type Answer<Type extends FromThread['type']> = Extract<FromThread, { type: Type }>;

/** Counts on a second core, while this thread serves the API. The thread is made at once, and waits for its turn. */
export function processorFeature(config: ServiceSettings, logger: Logger, defer: Defer): Feature {
  if (!config.roles.includes('processor')) return async () => ({});
  // Passing buffers count towards a small heap's limit, and V8 would mark the whole heap several times a second.
  setFlagsFromString('--heap-growing-percent=250');
  const worker = new Worker(packageUrl('dist/service/processor-thread/thread.js'), { workerData: config });
  defer(() => worker.terminate());
  worker.on('error', (error: Error) => die(logger, error));
  return (context) => startCounting(worker, context);
}

/** A processor that dies takes the process with it, so that whatever supervises it starts both again. */
function die(logger: Logger, err: Error): never {
  logger.error(`The processor has failed: ${err.message}`, { err });
  return process.exit(1);
}

async function startCounting(worker: Worker, { config, meters, logger }: ServiceContext): Promise<RunningFeature> {
  const send = (message: ToThread): void => worker.postMessage(message);
  const next = <Type extends FromThread['type']>(...types: Type[]): Promise<Answer<Type>> =>
    new Promise((resolve) => {
      worker.on('message', function hear(message: FromThread): void {
        if (!types.includes(message.type as Type)) return;
        worker.off('message', hear);
        resolve(message as Answer<Type>);
      });
    });
  worker.on('message', (message: FromThread) => {
    if (message.type === 'committed') meters.committed(message.posts, message.duplicates, message.seconds);
    if (message.type === 'classified') meters.classified(message.model, message.posts, message.seconds);
    if (message.type === 'rejected') meters.rejected(message.posts);
  });

  send({ type: 'start', model: config.model });
  const started = await next('ready', 'failed');
  if (started.type === 'failed') throw errorOf(started);
  const ended = next('stopped', 'failed').then((end) => end.type === 'failed' && die(logger, errorOf(end)));
  let status: Promise<Answer<'status'>> | undefined;
  return {
    async problem() {
      if (!status) send({ type: 'check' });
      status ??= next('status').finally(() => {
        status = undefined;
      });
      return (await status).problem;
    },
    async stop() {
      send({ type: 'stop' });
      await ended;
    },
  };
}

function errorOf({ code, message, stack }: Answer<'failed'>): Error {
  return Object.assign(new TagpulseError(code, message), { stack });
}
