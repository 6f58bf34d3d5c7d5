import { TagpulseError } from './errors.ts';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const ISO_TIME =
  /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,12}))?)? ?(?:[Zz]|([+-])(\d\d)(?::?(\d\d))?)?)?$/;

/** Unlike `Date.parse`, this never uses the host's zone and refuses days that do not exist. */
export function parseIsoTime(text: string): number | undefined {
  const parts = ISO_TIME.exec(text);
  if (!parts) return undefined;
  const [, year, month, day, hour = 0, minute = 0, second = 0, fraction = '', sign, zoneHour = 0, zoneMinute = 0] =
    parts;
  if (+hour > 23 || +minute > 59 || +second > 60 || +zoneHour > 23 || +zoneMinute > 59) return undefined;
  const date = new Date(0);
  const midnight = date.setUTCFullYear(+year, +month - 1, +day);
  if (date.getUTCMonth() !== +month - 1) return undefined;
  const offset = (sign === '-' ? -1 : 1) * (+zoneHour * HOUR + +zoneMinute * MINUTE);
  return midnight + +hour * HOUR + +minute * MINUTE + +second * SECOND + +`${fraction}000`.slice(0, 3) - offset;
}

export function toIso(time: number): string {
  return new Date(time).toISOString();
}

const UNITS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, h: HOUR, d: DAY };

/** `500ms`, `30s`, `15m`, `12h`, `90d`, or `forever` for Infinity. */
export function parseDuration(text: string): number {
  if (text === 'forever') return Infinity;
  const parts = /^(\d+(?:\.\d+)?)(ms|s|m|h|d)$/.exec(text);
  if (!parts)
    throw new TagpulseError('invalid_setting', `"${text}" is not a duration such as 30s, 12h, 90d or forever`);
  return Number(parts[1]) * UNITS[parts[2]];
}

/** Resolves after the delay, or as soon as the signal aborts. */
export function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) return resolve();
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', finish);
      resolve();
    };
    const timer = setTimeout(finish, milliseconds);
    signal?.addEventListener('abort', finish);
  });
}
