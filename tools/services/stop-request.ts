import { sleep } from '../../core/base/time.ts';

/** npm starts a script through a shell, which dies of a signal without passing it on. */
async function scriptShellEnded(): Promise<void> {
  const shell = process.ppid;
  while (process.ppid === shell) await sleep(250);
}

/** Resolves when this program is asked to end. It keeps the process alive, so finish with `process.exit`. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
    if (process.env.npm_lifecycle_event) void scriptShellEnded().then(resolve);
  });
}
