import { TagpulseError } from '../../../core/base/errors.ts';
import { SENTIMENTS, type Sentiment } from '../../../core/ports/scorer.ts';
import type { LabelKind } from '../../../core/settings/training-options.ts';
import { TRAINING_LIMITS } from '../limits.ts';
import { count, someOf } from '../wording.ts';
import { type DistinctLabel, type LabelList, labelKey, rowsOf } from './label-list.ts';
import { describeScale, findScale, type Scale, sentimentOfWord, sentimentOnScale } from './sentiment-scales.ts';
import type { Target } from './target.ts';

export interface Labelling {
  target: Target;
  /** Each row's class number or value, or NaN if the row is left out. */
  values: Float64Array;
  notes: string[];
}

const SENTIMENT_COLUMN =
  /sentiment|polarit|\b(?:mood|ratings?|stars?|score)\b|^(?:labels?|target|class|category|gold|y|(?:column )?\d+)$/;
const COUNT_COLUMN =
  /\b(?:likes?|favs|favou?rites?|retweets?|reposts?|repl(?:y|ies)|quotes?|followers|views|shares|count|engagements?|impressions)\b/;
/** More different numbers than this are amounts, not names of classes. */
const MOST_NUMBERED_CLASSES = 20;
/** The share of rows that decide the kind, so that labels such as "not_relevant" or "n/a" do not. */
const MAJORITY = 0.7;

function numbersAmong(labels: readonly DistinctLabel[]): DistinctLabel[] {
  return labels.filter(({ value }) => !Number.isNaN(value));
}

function scaleOf(labels: readonly DistinctLabel[], expected?: string): Scale | undefined {
  const values = numbersAmong(labels).map(({ value }) => value);
  return values.length > 0 ? findScale(values, expected) : undefined;
}

function sentimentOf({ key, value }: DistinctLabel, scale: Scale | undefined): Sentiment | undefined {
  return sentimentOfWord(key) ?? (scale && sentimentOnScale(scale, value));
}

function guessKind(labels: readonly DistinctLabel[], column: string): LabelKind {
  const most = MAJORITY * rowsOf(labels);
  const words = column.replace(/(?<=[a-z])(?=[A-Z])|[_.-]/g, ' ').toLowerCase();
  const scale = SENTIMENT_COLUMN.test(words) ? scaleOf(labels) : undefined;
  const moods = labels.filter((label) => sentimentOf(label, scale));
  if (rowsOf(moods) >= most && moods.some((label) => sentimentOf(label, scale) !== 'neutral')) return 'sentiment';
  const numbers = numbersAmong(labels);
  const areAmounts =
    COUNT_COLUMN.test(words) ||
    numbers.length > MOST_NUMBERED_CLASSES ||
    numbers.some(({ value }) => !Number.isInteger(value));
  return rowsOf(numbers) >= most && areAmounts ? 'number' : 'category';
}

/** Decides what training labels mean. */
export function interpretLabels(labels: LabelList, column: string, given: LabelKind | undefined): Labelling {
  const { distinct } = labels;
  const kind = given ?? guessKind(distinct, column);
  const scale = kind === 'sentiment' ? scaleOf(distinct) : undefined;
  let classes: string[] = [];
  if (kind === 'sentiment')
    classes = SENTIMENTS.filter((name) => distinct.some((label) => sentimentOf(label, scale) === name));
  if (kind === 'category') classes = categoriesOf(distinct, column);

  const labelling = matchLabels(labels, { kind, column, classes, scale: scale?.name });
  if (kind !== 'number' && classes.length < 2) {
    const message = `Training needs at least two classes, but every usable label is ${someOf(classes)}.`;
    throw new TagpulseError('invalid_file', message);
  }
  if (!given && numbersAmong(distinct).length > 0 && kind !== 'sentiment') {
    const reading = kind === 'number' ? 'amounts to predict' : 'names of classes';
    labelling.notes.unshift(`The numbers in ${someOf([column])} were read as ${reading}; --label-kind changes this.`);
  }
  return labelling;
}

function categoriesOf(labels: readonly DistinctLabel[], column: string): string[] {
  if (labels.length > TRAINING_LIMITS.classes) {
    throw new TagpulseError(
      'invalid_file',
      `${someOf([column])} has ${count(labels.length, 'different label')}, and the limit is ${TRAINING_LIMITS.classes}. Is it the right column?`,
    );
  }
  return labels.map(({ text }) => text).sort(new Intl.Collator('en', { numeric: true }).compare);
}

/** Reads labels as a model's target. Rows with a label that it cannot predict are left out, with a note. */
export function matchLabels(labels: LabelList, target: Target): Labelling {
  const scale = target.kind === 'sentiment' ? scaleOf(labels.distinct, target.scale) : undefined;
  const indexes = new Map(target.classes.map((name, index) => [labelKey(name), index]));
  const numberOf = (label: DistinctLabel): number =>
    target.kind === 'number' ? label.value : (indexes.get(nameOf(label)) ?? Number.NaN);
  const nameOf = (label: DistinctLabel): string =>
    (target.kind === 'sentiment' && sentimentOf(label, scale)) || label.key;

  const notes = scale ? [`The labels were read as sentiment on the scale ${scale.name}: ${describeScale(scale)}.`] : [];
  const unusable = labels.distinct.filter((label) => Number.isNaN(numberOf(label)));
  const names = someOf([...new Set(unusable.map(nameOf))]);
  const known = target.classes.length > 0 ? someOf(target.classes) : `a ${target.kind}`;
  if (unusable.length === labels.distinct.length) {
    throw new TagpulseError('invalid_file', `No label can be used: found ${names}, but expected ${known}.`);
  }
  if (unusable.length > 0) {
    notes.push(`Left out ${count(rowsOf(unusable))} labelled ${names}, because the model predicts only ${known}.`);
  }
  return { target, values: labels.map(numberOf), notes };
}
