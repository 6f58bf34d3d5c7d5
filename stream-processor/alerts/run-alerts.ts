import { childController } from '../../core/signals.ts';
import { AlertBook } from './alert-book.ts';
import { Courier } from './courier.ts';
import { type AlertOptions, Lookout } from './lookout.ts';

/** Detects and delivers alerts until the signal aborts. Run it in one process at a time. */
export async function runAlerts(options: AlertOptions, signal: AbortSignal): Promise<void> {
  const book = await AlertBook.open(options.store);
  const courier = new Courier(options, book);
  const both = childController(signal);
  const parts = [courier.run(both.signal), new Lookout(options, book, courier).run(both.signal)];
  try {
    await Promise.race(parts);
  } finally {
    both.abort();
    await Promise.allSettled(parts);
  }
}
