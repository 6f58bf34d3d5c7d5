import { WorkNotice } from '../../core/async/signals.ts';
import { HOUR, MINUTE, SECOND } from '../../core/base/time.ts';
import { type Alert, type AlertStories, alertExamples, readStories } from '../../core/documents/alert-records.ts';
import type { Logger } from '../../core/ports/logger.ts';
import type { Store } from '../../core/ports/store.ts';
import type { SampleSource } from '../../core/windows/sample-reader.ts';
import type { AlertStore } from './alert-store.ts';
import { type Webhook, webhookBody } from './webhooks.ts';

const GIVE_UP_AFTER = HOUR;
/** How long an alert may wait for its stories. Its posts normally take under two seconds to be archived. */
const STORY_WAIT = 4 * SECOND;
const LONGEST_WAIT = 5 * MINUTE;

export interface WebhookSenderOptions {
  store: Store;
  files: SampleSource['files'];
  stories: AlertStories;
  logger: Logger;
  webhooks: Webhook[];
  /** Where the dashboard is, as the people who get the alerts reach it. */
  publicUrl: string;
}

/** Takes pending alerts to the webhooks, oldest first. A webhook that fails rests without holding up the others. */
export class WebhookSender {
  readonly #options: WebhookSenderOptions;
  readonly #alerts: AlertStore;
  readonly #wakeup = new WorkNotice();
  readonly #resting = new Map<Webhook, { failures: number; until: number }>();
  /** For each pending alert, the webhooks that will never take it. */
  readonly #refusals = new Map<string, Set<Webhook>>();

  constructor(options: WebhookSenderOptions, alerts: AlertStore) {
    this.#options = options;
    this.#alerts = alerts;
  }

  notify(): void {
    this.#wakeup.notify();
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      for (const alert of this.#alerts.pending()) {
        const waitsForStories = alert.awaitsStories && Math.abs(Date.now() - alert.firedAt) < STORY_WAIT;
        if (!signal.aborted && !waitsForStories) await this.#deliver(alert, signal);
      }
      await this.#wakeup.wait(this.#alerts.pending().length > 0 ? SECOND / 4 : HOUR, signal);
    }
  }

  async #deliver(alert: Alert, signal: AbortSignal): Promise<void> {
    const { webhooks, publicUrl } = this.#options;
    const refusals = this.#refusals.get(alert.id) ?? new Set();
    this.#refusals.set(alert.id, refusals);
    const deliveredTo = [...alert.deliveredTo];
    const waiting = (): Webhook[] =>
      webhooks.filter((webhook) => !deliveredTo.includes(webhook.fingerprint) && !refusals.has(webhook));

    const due = waiting().filter((webhook) => (this.#resting.get(webhook)?.until ?? 0) <= Date.now());
    if (due.length > 0) {
      const stories = (await readStories(this.#options.stories, [alert], signal)).get(alert.id);
      const body = webhookBody(alert, { stories, examples: await alertExamples(this.#options, alert) }, publicUrl);
      const attempt = async (webhook: Webhook): Promise<void> => {
        const outcome = await this.#attempt(webhook, alert, body, signal);
        if (outcome === 'refused') refusals.add(webhook);
        if (outcome !== 'taken') return;
        deliveredTo.push(webhook.fingerprint);
        if (waiting().length > 0) await this.#alerts.update(alert.id, { delivery: 'pending', deliveredTo });
      };
      await Promise.all(due.map(attempt));
    }

    if (waiting().length > 0 && Date.now() - alert.firedAt < GIVE_UP_AFTER) return;
    const isSent = deliveredTo.length > 0 && refusals.size + waiting().length === 0;
    await this.#alerts.update(alert.id, { delivery: isSent ? 'sent' : 'failed', deliveredTo });
    this.#refusals.delete(alert.id);
  }

  async #attempt(
    webhook: Webhook,
    alert: Alert,
    body: object,
    signal: AbortSignal,
  ): Promise<'taken' | 'refused' | 'later'> {
    const failure = await webhook.post(alert.id, body, signal);
    const failures = this.#resting.get(webhook)?.failures ?? 0;
    this.#resting.delete(webhook);
    if (!failure) return 'taken';
    if (signal.aborted) return 'later';
    this.#options.logger.warn(`The webhook at ${webhook.origin} did not take alert ${alert.id}: ${failure.reason}`);
    if (!failure.canRetry) return 'refused';
    const wait = Math.min(LONGEST_WAIT, Math.max(failure.waitMs ?? 0, SECOND * 2 ** failures));
    this.#resting.set(webhook, { failures: failures + 1, until: Date.now() + wait });
    return 'later';
  }
}
