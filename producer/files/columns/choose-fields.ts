import { NO_COLUMN, type ReadOptions } from '../../../core/wire/replays.ts';
import { areRounded, plainId } from '../cells/ids.ts';
import { type Field, type FieldColumns, fileError, quote, type Table, type Warn } from '../table.ts';
import { chooseText } from './choose-text.ts';
import { chooseTime, completeTime, holdsEpochs, type TimeColumns } from './choose-time.ts';
import { bestOf, Column, namedAs } from './column.ts';
import { findColumn, indexOfColumn, listColumns } from './find-column.ts';
import { knownLayout } from './known-layouts.ts';
import { isAboutSomethingElse } from './names.ts';
import { shareOf } from './shapes.ts';

export interface Layout {
  fields: FieldColumns & { text: number };
  time: TimeColumns | undefined;
  /** Holds the whole text where the text column has it cut short. */
  longText: number | undefined;
}

const COUNTS = ['followers', 'likes', 'reposts', 'replies', 'quotes'] as const;
const SMALL_CLASS = /^(?:-1|[0-5])(?:\.0)?$/;

function isRising({ values }: Column): boolean {
  return values.every((value, index) => /^\d+$/.test(value) && (index === 0 || +value > +values[index - 1]));
}

function holdsLabels(column: Column): boolean {
  const isRowNumber = column.values.length >= 3 && column.values.every((value, index) => +value === index + 1);
  return !isRowNumber && column.share('label') + column.shareMatching(SMALL_CLASS) >= 0.7;
}

function chooseLabel(columns: Column[], table: Table): Column | undefined {
  if (!table.hasHeader) {
    const isFewWords = (column: Column): boolean =>
      column.share('word', 'flag', 'label') > 0.9 && column.uniqueness <= 0.5;
    const classes = columns.filter(holdsLabels);
    const byContent = bestOf(classes, (column) => column.share('label') + new Set(column.values).size / 100);
    return byContent ?? (table.columns.length <= 3 ? columns.find(isFewWords) : undefined);
  }
  const hinted = columns.filter(({ words }) => /^(?:sentiment|label|polarity)$/.test(words.at(-1) ?? ''));
  const named = [...namedAs('label', columns), ...hinted.filter((column) => !/^source/.test(column.key))].filter(
    (column) => column.fill > 0 && column.share('list') < 0.5,
  );
  return (
    named.find((column) => column.fill >= 0.5 && holdsLabels(column)) ??
    columns.find((column) => column.fill >= 0.5 && column.share('label') >= 0.9) ??
    named.find((column) => column.key !== 'category')
  );
}

function chooseId(columns: Column[], table: Table, text: number, warn: Warn): Column | undefined {
  // An id that keeps coming back with other texts is the author's or a topic's, and would merge posts.
  const identifiesPosts = (column: Column): boolean => {
    const isDamaged = areRounded(column.values) || column.values.some((value) => plainId(value) === undefined);
    if (column.values.length < 20 || isDamaged) return true;
    const pairs = new Set(table.sample.map((cells) => `${cells[column.index]} ${cells[text]}`));
    return column.uniqueness * table.sample.length >= pairs.size / 2;
  };
  if (!table.hasHeader) {
    const isLong = (column: Column): boolean =>
      shareOf(column.values, (value) => /^(\d{6,})?$/.test(plainId(value) ?? '')) + column.share('code') >= 0.8;
    const ids = columns.filter(
      (column) => column.fill >= 0.8 && (isLong(column) || (column.index === 0 && isRising(column))),
    );
    return bestOf(ids.filter(identifiesPosts), (column) => column.uniqueness * 10 + column.meanLength - column.index);
  }
  const named = namedAs('id', columns).filter(({ name, fill }) => fill > 0 && !isAboutSomethingElse(name));
  const chosen = named.find(identifiesPosts);
  if (!chosen && named.length > 0) {
    warn(
      `Different posts share each value of ${quote(named[0].name)}, so it was not used as the id (see --id-column).`,
    );
  }
  return chosen;
}

function namedTime(wanted: string, table: Table, columns: Column[]): TimeColumns {
  const parts = indexOfColumn(table.columns, wanted) === -1 ? wanted.split('+', 2) : [wanted];
  const [date, clock] = parts.map((part) => findColumn(table.columns, part.trim()));
  const completed = completeTime(columns[date], columns);
  return { ...completed, clock: clock ?? completed.clock };
}

/** Takes the user's choices first, then the format's, and finds the rest by name and by content. */
export function chooseFields(table: Table, options: ReadOptions, warn: Warn): Layout {
  const columns = table.columns.map((_, index) => new Column(table, index));
  const known = table.knownFields ?? (table.hasHeader ? undefined : knownLayout(columns));
  const fields: FieldColumns = { ...known };
  const free = (): Column[] => columns.filter(({ index }) => !Object.values(fields).includes(index));
  const isOff = (wanted: string | undefined): boolean => wanted === NO_COLUMN && !table.columns.includes(NO_COLUMN);
  const settle = (field: Field, choose: () => Column | undefined): void => {
    if (!(field in fields)) fields[field] = choose()?.index;
  };

  for (const field of ['text', 'id', 'label'] as const) {
    const wanted = options[`${field}Column`];
    if (wanted !== undefined) fields[field] = isOff(wanted) ? undefined : findColumn(table.columns, wanted);
  }
  settle('text', () => chooseText(free(), table.hasHeader));
  const { text } = fields;
  if (text === undefined) {
    const firstRow =
      table.hasHeader || !table.sample[0] ? '' : `, and the first row is ${listColumns(table.sample[0])}`;
    throw fileError(
      `no column holds the posts' text. The columns are ${listColumns(table.columns)}${firstRow}. Name one with --text-column.`,
    );
  }

  let time: TimeColumns | undefined;
  if (options.timeColumn !== undefined) {
    time = isOff(options.timeColumn) ? undefined : namedTime(options.timeColumn, table, columns);
  } else if (known?.time !== undefined) {
    time = { date: known.time };
  } else {
    time = chooseTime(free(), warn);
    const epochs = time || known || table.hasHeader ? undefined : free().findLast(holdsEpochs);
    if (epochs) {
      time = { date: epochs.index };
      warn(
        `The numbers in ${table.columns[epochs.index]} were read as epoch times. If they are ids, pass --time-column none.`,
      );
    }
  }
  fields.time = time?.date;

  if (table.hasHeader || !known) settle('label', () => chooseLabel(free(), table));
  settle('id', () => chooseId(free(), table, text, warn));
  for (const field of ['author', 'lang', 'hashtags', 'topic', 'isRepost', ...COUNTS] as const) {
    settle(field, () => {
      const named = namedAs(field, free()).filter((column) => field === 'hashtags' || column.share('list') < 0.5);
      return named.find((column) => column.fill > 0) ?? named[0];
    });
  }
  const longText = options.textColumn || known ? undefined : free().find(({ key }) => key === 'extendedtweetfulltext');
  return { fields: { ...fields, text }, time, longText: longText?.index };
}
