import { childController } from '../../core/async/signals.ts';
import { type AlertOptions, Lookout } from './alert-monitor.ts';
import { AlertBook } from './alert-store.ts';
import { Courier } from './webhook-sender.ts';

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
