import { untilAborted, WorkNotice, withinTime } from '../../core/async/signals.ts';
import { messageOf } from '../../core/base/errors.ts';
import { HOUR, MINUTE, SECOND } from '../../core/base/time.ts';
import type { Alert } from '../../core/documents/alert-records.ts';
import type { AlertStore } from './alert-store.ts';
import type { WebhookSender, WebhookSenderOptions } from './webhook-sender.ts';

const POLL_MS = SECOND / 4;
const ATTEMPT_MS = 30 * SECOND;

/** Adds to each new alert the stories behind its change, once its posts are archived. */
export class AlertExplainer {
  readonly #options: WebhookSenderOptions;
  readonly #alerts: AlertStore;
  readonly #sender: WebhookSender;
  readonly #wakeup = new WorkNotice();

  constructor(options: WebhookSenderOptions, alerts: AlertStore, sender: WebhookSender) {
    this.#options = options;
    this.#alerts = alerts;
    this.#sender = sender;
  }

  notify(): void {
    this.#wakeup.notify();
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const waiting = this.#alerts.unexplained();
      const [oldest] = waiting.length > 0 ? await this.#options.store.pendingBatches(1) : [];
      const ready = waiting.filter(({ firedAt }) => !oldest || oldest.countedAt > firedAt);
      // One that holds up a webhook goes before those of a replay.
      const next = ready.find(({ delivery }) => delivery === 'pending') ?? ready.at(0);
      if (next) await this.#explain(next, signal);
      else if (waiting.length === 0) await this.#wakeup.wait(HOUR, signal);
      else await this.#wakeup.wait(Date.now() - waiting[0].firedAt < MINUTE ? POLL_MS : 5 * SECOND, signal);
    }
  }

  async #explain(alert: Alert, parent: AbortSignal): Promise<void> {
    const { stories: source, logger } = this.#options;
    const stories = await withinTime(ATTEMPT_MS, parent, (signal) =>
      untilAborted(source.find(alert, signal), signal),
    ).catch((error) => {
      if (!parent.aborted) logger.warn(`Alert ${alert.id} goes without its stories: ${messageOf(error)}`);
      return undefined;
    });
    if (parent.aborted) return;
    await this.#alerts.update(alert.id, { stories, awaitsStories: undefined });
    this.#sender.notify();
  }
}
