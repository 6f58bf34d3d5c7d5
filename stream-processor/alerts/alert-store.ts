import { createHash } from 'node:crypto';
import { type Alert, alertCollection } from '../../core/documents/alert-records.ts';
import type { Collection } from '../../core/documents/collection.ts';
import type { DocumentStore } from '../../core/ports/store.ts';
import type { StreamRecord } from '../../core/streams/stream.ts';
import type { Watch } from './detector.ts';

const MAX_ALERTS = 2000;

export type NewAlert = Omit<Alert, 'id'>;
type Subject = Pick<Alert, 'stream' | 'streamCreatedAt' | 'series'>;

function subjectKey({ stream, streamCreatedAt, series }: Subject): string {
  return `${stream} ${streamCreatedAt} ${series}`;
}

/** The stored alerts, as the one process that detects them sees them. */
export class AlertStore {
  readonly #collection: Collection<Alert>;
  /** In the order of firing. */
  readonly #alerts = new Map<string, Alert>();
  readonly #lastAlerts = new Map<string, Watch['lastAlerts']>();

  private constructor(store: DocumentStore) {
    this.#collection = alertCollection(store);
  }

  static async open(store: DocumentStore): Promise<AlertStore> {
    const opened = new AlertStore(store);
    const stored = [...(await opened.#collection.all()).values()];
    for (const alert of stored.sort((a, b) => a.firedAt - b.firedAt || a.to - b.to)) opened.#note(alert);
    return opened;
  }

  lastAlerts(subject: Subject): Watch['lastAlerts'] {
    return this.#lastAlerts.get(subjectKey(subject)) ?? {};
  }

  pending(): Alert[] {
    return [...this.#alerts.values()].filter((alert) => alert.delivery === 'pending');
  }

  unexplained(): Alert[] {
    return [...this.#alerts.values()].filter((alert) => alert.awaitsStories);
  }

  /**
   * An alert is named after the one before it, not after its own time. Two processes that both believe they lead,
   * and see the same change a moment apart, therefore choose the same name, and only one can store it.
   */
  async fire(fields: NewAlert): Promise<boolean> {
    const name = `${subjectKey(fields)} ${fields.kind} after ${this.lastAlerts(fields)[fields.kind]}`;
    const alert = { id: createHash('sha256').update(name).digest('hex').slice(0, 20), ...fields };
    const isNew = await this.#collection.create(alert.id, alert);
    this.#note(isNew ? alert : ((await this.#collection.get(alert.id)) ?? alert));
    while (this.#alerts.size > MAX_ALERTS) await this.#remove(this.#oldestOfBusiestStream());
    return isNew;
  }

  async update(
    id: string,
    change: Partial<Pick<Alert, 'delivery' | 'deliveredTo' | 'stories' | 'awaitsStories'>>,
  ): Promise<void> {
    const alert = await this.#collection.update(id, (stored) => stored && { ...stored, ...change });
    if (alert && this.#alerts.has(id)) this.#alerts.set(id, alert);
    else this.#alerts.delete(id);
  }

  async keepOnly(streams: StreamRecord[]): Promise<void> {
    const createdAt = new Map(streams.map((stream) => [stream.name, stream.createdAt]));
    for (const alert of this.#alerts.values()) {
      if (alert.streamCreatedAt === createdAt.get(alert.stream)) continue;
      await this.#remove(alert);
      this.#lastAlerts.delete(subjectKey(alert));
    }
  }

  #note(alert: Alert): void {
    const last = this.lastAlerts(alert);
    this.#alerts.set(alert.id, alert);
    this.#lastAlerts.set(subjectKey(alert), {
      ...last,
      [alert.kind]: Math.max(alert.to, last[alert.kind] ?? alert.to),
    });
  }

  async #remove({ id }: Alert): Promise<void> {
    await this.#collection.delete(id);
    this.#alerts.delete(id);
  }

  /** So that one long replay cannot push out the alerts of the live stream. */
  #oldestOfBusiestStream(): Alert {
    const byStream = new Map<string, Alert[]>();
    for (const alert of this.#alerts.values()) {
      if (!byStream.get(alert.stream)?.push(alert)) byStream.set(alert.stream, [alert]);
    }
    return [...byStream.values()].sort((a, b) => b.length - a.length)[0][0];
  }
}
