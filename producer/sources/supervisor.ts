import { runAsLeader } from '../../core/async/leader.ts';
import { childController, WorkNotice } from '../../core/async/signals.ts';
import { messageOf } from '../../core/base/errors.ts';
import { SECOND } from '../../core/base/time.ts';
import { isEnabled, SOURCES_COLLECTION, SourceRecords } from '../../core/documents/source-records.ts';
import type { Connector } from './connector.ts';
import { type SourceEnvironment, SourceRunner } from './source-runner.ts';

/** Hints may be lost, so the switch is also read at this interval. */
const RECHECK_MS = 10 * SECOND;

export interface SupervisedSource {
  connector: Connector;
  /** Whether `serve --source` names it. */
  requested: boolean;
}

/** Follows a source's switch, and while it is on competes with the other producers to run it. */
export async function superviseSource(
  { connector, requested }: SupervisedSource,
  environment: SourceEnvironment,
  signal: AbortSignal,
): Promise<void> {
  const { store, logger } = environment;
  const { name } = connector;
  const records = new SourceRecords(store);
  const wakeup = new WorkNotice();
  const unsubscribe = store.subscribe((hint) => {
    if (hint.type === 'missed' || (hint.type === 'document' && hint.collection === SOURCES_COLLECTION)) wakeup.notify();
  });

  let running: { starts: number; stop(): Promise<void> } | undefined;
  const start = (): (() => Promise<void>) => {
    const contest = childController(signal);
    const options = { store, name: `source:${name}`, logger, signal: contest.signal, outlastsOutage: true };
    const ended = runAsLeader(options, async (term) =>
      new SourceRunner(connector, environment, await records.progress(name)).run(term),
    );
    return () => {
      contest.abort();
      return ended;
    };
  };

  let lastProblem: string | undefined;
  while (!signal.aborted) {
    try {
      // A producer that started later with other settings must not turn off what this one was told to run.
      const record = await records.change(name, () => ({ missing: undefined, ...(requested && { requested }) }));
      const starts = isEnabled(record) ? record.starts : undefined;
      if (starts !== running?.starts) {
        await running?.stop();
        running = starts === undefined ? undefined : { starts, stop: start() };
      }
      lastProblem = undefined;
    } catch (error) {
      if (messageOf(error) !== lastProblem)
        logger.warn(`The switch of ${name} cannot be read: ${messageOf(error)}`, { err: error });
      lastProblem = messageOf(error);
    }
    await wakeup.wait(RECHECK_MS, signal);
  }
  unsubscribe();
  await running?.stop();
}
