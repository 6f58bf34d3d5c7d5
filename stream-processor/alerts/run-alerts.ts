import { childController } from '../../core/async/signals.ts';
import { AlertMonitor, type AlertOptions } from './alert-monitor.ts';
import { AlertStore } from './alert-store.ts';
import { WebhookSender } from './webhook-sender.ts';

/** Detects and delivers alerts until the signal aborts. Run it in one process at a time. */
export async function runAlerts(options: AlertOptions, signal: AbortSignal): Promise<void> {
  const alerts = await AlertStore.open(options.store);
  const sender = new WebhookSender(options, alerts);
  const both = childController(signal);
  const parts = [sender.run(both.signal), new AlertMonitor(options, alerts, sender).run(both.signal)];
  try {
    await Promise.race(parts);
  } finally {
    both.abort();
    await Promise.allSettled(parts);
  }
}
