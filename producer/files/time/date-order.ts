import { DATE_ORDERS, type DateOrder } from '../../../core/wire/replays.ts';
import { readStamp } from './stamp.ts';

/** Works out from a column's dates whether the day or the month comes first. */
export class DateOrderVote {
  readonly #fits: Record<DateOrder, number> = { dmy: 0, mdy: 0, ymd: 0 };
  /** The first date that means different days under different orders. */
  example: string | undefined;

  add(text: string): void {
    const days = readStamp(text)?.days;
    if (!days || (days.dmy === days.mdy && days.mdy === days.ymd)) return;
    const fitting = DATE_ORDERS.filter((order) => !Number.isNaN(days[order]));
    for (const order of fitting) this.#fits[order]++;
    if (fitting.some((order) => days[order] !== days[fitting[0]])) this.example ??= text;
  }

  /** The orders that fit the most dates: none if no date needs one, several while it is undecided. */
  get leaders(): DateOrder[] {
    const most = Math.max(1, ...Object.values(this.#fits));
    return DATE_ORDERS.filter((order) => this.#fits[order] === most);
  }
}
