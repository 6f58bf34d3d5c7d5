import { expect, test } from 'vitest';
import { interpretLabels, matchLabels } from '../../../sentiment/learn/labels/interpret.ts';
import { LabelList } from '../../../sentiment/learn/labels/label-list.ts';

function listOf(labels) {
  const list = new LabelList();
  for (const label of labels.split('|')) list.push(label);
  return list;
}

function namesOf({ target, values }) {
  return [...values].map((value) => target.classes[value]?.slice(0, 3) ?? '-').join(' ');
}

test.each([
  ['0|4', 'neg pos', '0/2/4'],
  ['0|2|4.0', 'neg neu pos', '0/2/4'],
  ['1|0', 'pos neg', '0/1'],
  ['-1|1', 'neg pos', '-1/0/1'],
  ['-1|0|+1', 'neg neu pos', '-1/0/1'],
  ['0|1|2', 'neg neu pos', '0/1/2'],
  ['1|5', 'neg pos', '1 to 5'],
  ['1|2|3|4|5|not_relevant', 'neg neg neu pos pos -', '1 to 5'],
])('reads %s as sentiment, and says on which scale', (labels, names, scale) => {
  const labelling = interpretLabels(listOf(labels), 'sentiment', undefined);
  expect(namesOf(labelling)).toBe(names);
  expect(labelling.notes[0]).toContain(`scale ${scale}:`);
});

test('reads words as sentiment in any case and column', () => {
  const labelling = interpretLabels(listOf('Negative|NEU|pos|Extremely Positive'), 'verdict', undefined);
  expect(namesOf(labelling)).toBe('neg neu pos pos');
});

test.each([
  ['spam', '0|1', 'category'],
  ['label', 'joy|anger|neutral', 'category'],
  ['label', 'post|story|reel', 'category'],
  ['account', '1|2|3', 'category'],
  ['label', '0|1|2|3|4|5|6', 'category'],
  ['like_count', '0|1|2', 'number'],
  ['sentiment_score', '-0.5|0.25|1', 'number'],
  ['price', Array.from({ length: 30 }, (_, index) => index).join('|'), 'number'],
])('takes the column %s with %s for a %s', (column, labels, kind) => {
  expect(interpretLabels(listOf(labels), column, undefined).target.kind).toBe(kind);
});

test('a given kind overrules the guess', () => {
  expect(interpretLabels(listOf('1|2|10'), 'likes', 'category').target.classes).toEqual(['1', '2', '10']);
});

test('categories in mixed case are one, and prototype names are ordinary', () => {
  const { target, values } = interpretLabels(listOf('Sports|sports |__proto__|constructor'), 'topic', undefined);
  expect(target.classes).toEqual(['__proto__', 'constructor', 'Sports']);
  expect([...values]).toEqual([2, 2, 0, 1]);
});

test("labels that fit several scales are read on the model's own", () => {
  const { target } = interpretLabels(listOf('1|2|3|4|5'), 'stars', undefined);
  expect(namesOf(matchLabels(listOf('2|4'), target))).toBe('neg pos');
  expect(namesOf(matchLabels(listOf('1|2'), target))).toBe('neg neg');
  expect(namesOf(matchLabels(listOf('0|2|4'), target))).toBe('neg neu pos');
});

test('refuses one class, and a column of free text', () => {
  expect(() => interpretLabels(listOf('positive|POSITIVE'), 'label', undefined)).toThrow('at least two classes');
  const sentences = Array.from({ length: 201 }, (_, index) => `note ${index}`).join('|');
  expect(() => interpretLabels(listOf(sentences), 'notes', undefined)).toThrow('201 different labels');
});
