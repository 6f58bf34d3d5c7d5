import { once } from 'node:events';
import { parentPort, Worker } from 'node:worker_threads';
import { Gate } from '../../core/async/gate.ts';
import { packageUrl } from '../../core/base/package-path.ts';
import { MINUTE, SECOND } from '../../core/base/time.ts';

const LONGEST_WAIT_MS = 30 * SECOND;
const IDLE_MS = 5 * MINUTE;

type JobTable = Record<string, (...args: never[]) => unknown>;

/** The thread's side. */
export function serveJobs(jobs: JobTable): void {
  parentPort?.on('message', ({ name, args }: { name: string; args: unknown[] }) => {
    parentPort?.postMessage(Reflect.apply(jobs[name], undefined, args));
  });
}

/** Runs jobs one at a time on a thread of its own, which exists only while it is in use. */
export class JobWorker<Jobs extends JobTable> {
  readonly #script: string;
  readonly #gate = new Gate(1, LONGEST_WAIT_MS);
  #thread: Worker | undefined;
  #idle: NodeJS.Timeout | undefined;

  /** `script` is a path in the package, to a module that calls `serveJobs`. */
  constructor(script: string) {
    this.#script = script;
  }

  /** `readArgs` is called when the job's turn has come, so waiting jobs hold no posts. The signal ends a running job too. */
  run<Name extends keyof Jobs>(
    name: Name,
    signal: AbortSignal,
    readArgs: () => Promise<Parameters<Jobs[Name]>>,
  ): Promise<ReturnType<Jobs[Name]>> {
    return this.#gate.run(signal, async () => {
      clearTimeout(this.#idle);
      try {
        return await this.#call(name, await readArgs(), signal);
      } finally {
        this.#idle = setTimeout(() => this.#end(), IDLE_MS).unref();
      }
    });
  }

  async #call<Result>(name: keyof Jobs, args: unknown[], signal: AbortSignal): Promise<Result> {
    signal.throwIfAborted();
    // An error that comes after its job was cancelled must not end the process.
    this.#thread ??= new Worker(packageUrl(this.#script)).on('error', () => {});
    const thread = this.#thread;
    try {
      thread.postMessage({ name, args });
      const [result] = await once(thread, 'message', { signal });
      thread.unref();
      return result;
    } catch (error) {
      this.#end();
      signal.throwIfAborted();
      throw error;
    }
  }

  #end(): void {
    void this.#thread?.terminate();
    this.#thread = undefined;
  }
}
