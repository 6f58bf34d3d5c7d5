import { DAY, HOUR, MINUTE, SECOND } from '../../core/base/time.ts';

export const NO_VALUE = '–';

function numberFormat(options: Intl.NumberFormatOptions): (value: number | null) => string {
  const { format } = new Intl.NumberFormat(undefined, options);
  return (value) => (value === null ? NO_VALUE : format(value).replace('-', '−'));
}

export const formatCount = numberFormat({ maximumFractionDigits: 0 });
export const formatCompact = numberFormat({ notation: 'compact', maximumSignificantDigits: 3 });
export const formatNumber = numberFormat({ maximumFractionDigits: 3 });
export const formatShare = numberFormat({ style: 'percent' });
export const formatPercent = numberFormat({ style: 'percent', minimumFractionDigits: 1 });
export const formatChange = numberFormat({ style: 'percent', notation: 'compact', maximumFractionDigits: 0 });
export const formatScore = numberFormat({
  minimumFractionDigits: 2,
  maximumFractionDigits: 2,
  signDisplay: 'exceptZero',
});

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];
const formatSize = numberFormat({ maximumSignificantDigits: 3 });

export function formatBytes(bytes: number): string {
  const power = Math.max(
    0,
    BYTE_UNITS.findLastIndex((_, at) => Math.abs(bytes) >= 1024 ** at),
  );
  return `${formatSize(bytes / 1024 ** power)} ${BYTE_UNITS[power]}`;
}

/** A count over time that was not counted in full is only a least figure, and none found is not zero. */
export function formatFound(count: number, isPartial: boolean): string {
  if (!isPartial) return formatCount(count);
  return count > 0 ? `≥ ${formatCount(count)}` : 'Unknown';
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const UNITS = [
  { size: SECOND, short: 's', name: 'second' },
  { size: MINUTE, short: 'min', name: 'minute' },
  { size: HOUR, short: 'h', name: 'hour' },
  { size: DAY, short: 'day', name: 'day' },
];

export function formatDuration(milliseconds: number): string {
  const unit = UNITS.findLast(({ size }) => milliseconds >= size) ?? UNITS[0];
  return plural(Math.round(milliseconds / unit.size), unit.name);
}

/** Unlike `formatDuration`, it does not round 33 hours to a day. */
export function formatLength(milliseconds: number): string {
  const fits = (size: number): boolean =>
    milliseconds >= 5 * size || (milliseconds >= size && milliseconds % size === 0);
  const unit = UNITS.findLast(({ size }) => fits(size)) ?? UNITS[0];
  return plural(Math.ceil(milliseconds / unit.size), unit.name);
}

/** In the smallest unit of time that holds a whole post. */
export function formatRate(perSecond: number | null): string {
  if (perSecond === null) return NO_VALUE;
  const unit = UNITS.find(({ size }) => (perSecond * size) / SECOND >= 1) ?? UNITS[perSecond === 0 ? 1 : 3];
  return `${formatCompact(Number(((perSecond * unit.size) / SECOND).toFixed(1)))} posts/${unit.short}`;
}

const DATE = { month: 'short', day: 'numeric' } as const;
const CLOCK = { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;

export const TIME_FORMATS = {
  second: new Intl.DateTimeFormat(undefined, { ...CLOCK, second: '2-digit' }),
  minute: new Intl.DateTimeFormat(undefined, CLOCK),
  day: new Intl.DateTimeFormat(undefined, DATE),
  month: new Intl.DateTimeFormat(undefined, { year: 'numeric', month: 'short' }),
  date: new Intl.DateTimeFormat(undefined, { year: 'numeric', ...DATE }),
  dateMinute: new Intl.DateTimeFormat(undefined, { year: 'numeric', ...DATE, ...CLOCK }),
  dateSecond: new Intl.DateTimeFormat(undefined, { year: 'numeric', ...DATE, ...CLOCK, second: '2-digit' }),
};

export const TIME_ZONE = TIME_FORMATS.date.resolvedOptions().timeZone;

/** Today's moments go without their date. */
export function formatMoment(iso: string): string {
  const date = new Date(iso);
  return TIME_FORMATS[date.toDateString() === new Date().toDateString() ? 'second' : 'dateMinute'].format(date);
}

export function formatTime(time: number): string {
  return TIME_FORMATS.dateMinute.format(time);
}

export function formatSpan(from: number, to: number): string {
  const needsSeconds = (from % MINUTE !== 0 || to % MINUTE !== 0) && to - from < HOUR;
  return TIME_FORMATS[needsSeconds ? 'dateSecond' : 'dateMinute'].formatRange(from, to);
}
