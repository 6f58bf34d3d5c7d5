import type { DateOrder, Mapping, ReadOptions } from '../../core/wire/replays.ts';
import { chooseFields, type Layout } from './columns/choose-fields.ts';
import type { TimeColumns } from './columns/choose-time.ts';
import { isMissing } from './columns/shapes.ts';
import { fileError, quote, type Table, type Warn } from './table.ts';
import { DateOrderVote } from './time/date-order.ts';
import { languageOfMonths } from './time/month-names.ts';
import { TimeParser } from './time/time-parser.ts';

/** All that is decided about a file before its first post is read. */
export interface Plan {
  table: Table;
  layout: Layout;
  times: TimeParser;
  mapping: Mapping;
}

export function timeTextOf(cells: readonly string[], { date, clock, standIn }: TimeColumns): string {
  if (standIn !== undefined && isMissing(cells[date].trim())) return cells[standIn];
  if (clock === undefined) return cells[date];
  // A spreadsheet may have given the date a time of its own, at midnight.
  return `${cells[date].replace(/[T ]0?0:00(:00(\.0+)?)?$/, '')} ${cells[clock]}`;
}

/** Reads on past the sample, to the end if need be, until some date fits only one order. */
async function inferDateOrder(table: Table, column: number, warn: Warn): Promise<DateOrder | undefined> {
  const vote = new DateOrderVote();
  for (const cells of table.sample) vote.add(cells[column]);
  if (vote.leaders.length <= 1) return vote.leaders[0];
  for await (const rows of table.rows({ columns: [column] })) {
    for (const { cells, problem, isOtherEvent } of rows) {
      if (problem !== undefined || isOtherEvent) continue;
      vote.add(cells[column]);
      if (vote.leaders.length === 1) return vote.leaders[0];
    }
  }
  if (vote.example === undefined) return vote.leaders[0];
  if (/^\s*\d\d?\. ?\d\d?\./.test(vote.example)) {
    warn(
      `Dates such as ${quote(vote.example)} were read day first, as dates with dots are written. If not, pass --date-order mdy.`,
    );
    return 'dmy';
  }
  const choices = vote.leaders.map((order) => `--date-order ${order}`).join(' or ');
  throw fileError(
    `its dates are ambiguous: nothing shows whether ${quote(vote.example)} has the day or the month first. Pass ${choices}.`,
  );
}

export function describeTable(table: Table, layout?: Layout, dateOrder?: DateOrder): Mapping {
  const { format, encoding, columns } = table;
  const fields: Mapping['fields'] = {};
  const { id, time, text, ...others } = layout?.fields ?? {};
  for (const [field, column] of Object.entries({ id, time, text, ...others })) {
    if (column !== undefined && (field === 'text' || table.sample.some((cells) => cells[column] !== '')))
      fields[field] = columns[column];
  }
  if (layout) fields.text = layout.textParts.map((column) => columns[column]).join(',');
  if (layout?.time?.clock !== undefined) fields.time += `+${columns[layout.time.clock]}`;
  if (layout?.time?.zone !== undefined) fields.timezone = columns[layout.time.zone];
  return { format, encoding, columns, fields, dateOrder: dateOrder ?? null };
}

/** Listening tools leave out texts that they may not pass on. The first rows may also just be pictures. */
async function requireSomeText(table: Table, { textParts }: Layout): Promise<void> {
  const hasText = (cells: string[]): boolean => textParts.some((column) => cells[column]?.trim());
  if (table.sample.length === 0 || table.hasPlainText || table.sample.some(hasText)) return;
  for await (const rows of table.rows({ columns: textParts })) if (rows.some(({ cells }) => hasText(cells))) return;
  throw fileError(
    `its text columns, such as ${quote(table.columns[textParts[0]])}, are empty. If another column holds the posts, name it with --text-column.`,
  );
}

export async function makePlan(table: Table, options: ReadOptions, warn: Warn): Promise<Plan> {
  const layout = chooseFields(table, options, warn);
  if (options.textColumn === undefined) await requireSomeText(table, layout);
  const dateOrder = layout.time && (options.dateOrder ?? (await inferDateOrder(table, layout.time.date, warn)));
  const hasEpochMilliseconds =
    table.isJson && table.knownFields?.time !== undefined && table.knownFields.time === layout.time?.date;
  const language = languageOfMonths(table.sample.map((cells) => cells[layout.time?.date ?? -1] ?? ''));
  const times = new TimeParser({ timezone: options.timezone, dateOrder, language, hasEpochMilliseconds, warn });
  return { table, layout, times, mapping: describeTable(table, layout, dateOrder) };
}
