import type { Sentiment } from '../../../core/ports/scorer.ts';

export interface Scale extends Record<Sentiment, number[]> {
  name: string;
}

/** Labels that fill no scale are read by the first that holds them all. */
const SCALES: readonly Scale[] = [
  { name: '0/1', negative: [0], neutral: [], positive: [1] },
  { name: '0/2/4', negative: [0], neutral: [2], positive: [4] },
  { name: '-1/0/1', negative: [-1], neutral: [0], positive: [1] },
  { name: '1/2', negative: [1], neutral: [], positive: [2] },
  { name: '0/1/2', negative: [0], neutral: [1], positive: [2] },
  { name: '1/2/3', negative: [1], neutral: [2], positive: [3] },
  { name: '1 to 5', negative: [1, 2], neutral: [3], positive: [4, 5] },
  { name: '0 to 4', negative: [0, 1], neutral: [2], positive: [3, 4] },
  { name: '-2 to 2', negative: [-2, -1], neutral: [0], positive: [1, 2] },
];

const WORD =
  /^(?:(?:very|extremely|slightly|somewhat|strongly|weakly|mostly)[ _-])?(neg|neu|pos)(?:ativ[eoa]?|tr(?:al|e|o)|t|itiv[eoa]?|atif|itif)?$/;
const BY_START: Record<string, Sentiment> = { neg: 'negative', neu: 'neutral', pos: 'positive' };

/** `word` must be in lower case. */
export function sentimentOfWord(word: string): Sentiment | undefined {
  const start = WORD.exec(word)?.[1];
  return start ? BY_START[start] : undefined;
}

export function sentimentOnScale(scale: Scale, value: number): Sentiment | undefined {
  if (scale.negative.includes(value)) return 'negative';
  if (scale.positive.includes(value)) return 'positive';
  return scale.neutral.includes(value) ? 'neutral' : undefined;
}

/** The scale that these distinct values fill, else the expected one if it holds them, else the first that does. */
export function findScale(values: readonly number[], expected?: string): Scale | undefined {
  const holding = SCALES.filter((scale) => values.every((value) => sentimentOnScale(scale, value)));
  const filled = holding.find(
    (scale) => scale.negative.length + scale.neutral.length + scale.positive.length === values.length,
  );
  const known = holding.find(({ name }) => name === expected);
  // 0/1 is too common to be taken for a part of another scale.
  return filled?.name === '0/1' ? filled : (known ?? filled ?? holding[0]);
}

export function describeScale(scale: Scale): string {
  return (['negative', 'neutral', 'positive'] as const)
    .filter((sentiment) => scale[sentiment].length > 0)
    .map((sentiment) => `${scale[sentiment].join(' and ')} ${sentiment}`)
    .join(', ');
}
