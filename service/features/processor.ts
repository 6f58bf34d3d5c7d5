import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { TagpulseError } from '../../core/base/errors.ts';
import { packageUrl } from '../../core/base/package-path.ts';
import type { FromThread, ToThread } from '../processor-thread/protocol.ts';
import type { Feature } from './feature.ts';

type Answer<Type extends FromThread['type']> = Extract<FromThread, { type: Type }>;

/** Counts on a second core, while this thread serves the API. A processor that dies takes the process with it. */
export const processorFeature: Feature = async ({ config, roles, meters, logger }) => {
  if (!roles.has('processor')) return {};
  // Passing buffers count towards a small heap's limit, and V8 would mark the whole heap several times a second.
  setFlagsFromString('--heap-growing-percent=250');
  const worker = new Worker(packageUrl('dist/service/processor-thread/thread.js'), { workerData: config });
  const send = (message: ToThread): void => worker.postMessage(message);
  const next = <Type extends FromThread['type']>(...types: Type[]): Promise<Answer<Type>> =>
    new Promise((resolve) => {
      worker.on('message', function hear(message: FromThread): void {
        if (!types.includes(message.type as Type)) return;
        worker.off('message', hear);
        resolve(message as Answer<Type>);
      });
    });
  const die = (err: Error): never => {
    logger.error(`The processor has failed: ${err.message}`, { err });
    return process.exit(1);
  };
  worker.on('error', die).on('message', (message: FromThread) => {
    if (message.type === 'committed') meters.committed(message.posts, message.duplicates, message.seconds);
    if (message.type === 'rejected') meters.rejected(message.posts);
  });

  const started = await next('ready', 'failed');
  if (started.type === 'failed') {
    await worker.terminate();
    throw errorOf(started);
  }
  const ended = next('stopped', 'failed').then((end) => end.type === 'failed' && die(errorOf(end)));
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
      await worker.terminate();
    },
  };
};

function errorOf({ code, message, stack }: Answer<'failed'>): Error {
  return Object.assign(new TagpulseError(code, message), { stack });
}
