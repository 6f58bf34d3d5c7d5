import { MINUTE } from '../../core/base/time.ts';
import type { SourceRecords, SourceStatus } from '../../core/documents/source-records.ts';
import { isEnabled } from '../../core/documents/source-records.ts';
import type { Logger } from '../../core/ports/logger.ts';
import type { TagProblem } from '../../core/wire/sources.ts';
import type { Connector } from './connector.ts';

const MAX_GAPS = 500;
const MAX_REASON_LENGTH = 300;

/** Tells the store and the log how a source is doing. All text passes through here, so that no token does. */
export class SourceReporter {
  readonly #connector: Connector;
  readonly #records: SourceRecords;
  readonly #logger: Logger;
  #lastLogged = '';
  #rejectionLoggedAt = 0;

  constructor(connector: Connector, records: SourceRecords, logger: Logger) {
    this.#connector = connector;
    this.#records = records;
    this.#logger = logger;
  }

  async status({ state, reason, retryAt }: Omit<SourceStatus, 'since'>): Promise<void> {
    const { name } = this.#connector;
    const status = { state, since: Date.now(), reason: reason && this.#clean(reason), retryAt };
    const line = `Source ${name} is ${state.replace('_', ' ')}${status.reason ? `. ${status.reason}` : ''}`;
    if (state !== 'connecting' && line !== this.#lastLogged) {
      this.#logger[reason ? 'warn' : 'info'](line);
      this.#lastLogged = line;
    }
    await this.#records.change(name, (record) => {
      const since = state === 'live' && record.status.state === state ? record.status.since : status.since;
      return isEnabled(record) ? { status: { ...status, since } } : {};
    });
  }

  /** A gap that touches the one before extends it. At the limit the two oldest merge, so none is ever hidden. */
  async gap(from: number, to: number, reason: string): Promise<void> {
    const source = this.#connector.name;
    await this.#records.change(source, (record) => {
      const gaps = [...record.gaps];
      const last = gaps.at(-1);
      if (last?.to !== undefined && from <= last.to) gaps[gaps.length - 1] = { ...last, to: Math.max(to, last.to) };
      else gaps.push({ source, from, to, reason: this.#clean(reason) });
      if (gaps.length > MAX_GAPS) gaps.splice(0, 2, { ...gaps[0], to: gaps[1].to, reason: 'Several interruptions' });
      return { gaps };
    });
  }

  async tagProblems(problems: TagProblem[]): Promise<void> {
    const tagProblems = problems.map((problem) => ({ ...problem, message: this.#clean(problem.message) }));
    await this.#records.change(this.#connector.name, () => ({ tagProblems }));
  }

  rejection(reason: string): void {
    if (Date.now() - this.#rejectionLoggedAt < MINUTE) return;
    this.#rejectionLoggedAt = Date.now();
    this.#logger.warn(`Source ${this.#connector.name} skipped a message: ${this.#clean(reason)}`);
  }

  #clean(text: string): string {
    const safe = (this.#connector.redact?.(text) ?? text).replace(/[\s\p{Cc}]+/gu, ' ');
    return safe.length > MAX_REASON_LENGTH ? `${safe.slice(0, MAX_REASON_LENGTH).toWellFormed()}…` : safe;
  }
}
