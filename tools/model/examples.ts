import { SENTIMENTS } from '../../core/ports/scorer.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { Tokens } from '../../core/text/tokens.ts';
import { NO_ROW } from '../../sentiment/default/reading.ts';
import type { TextReader } from '../../sentiment/default/text-reader.ts';
import type { LabelledText } from './corpora.ts';

export const MAX_EXAMPLE_WORDS = 48;

/** Each way of labelling gets outputs of its own on top of the main ones, to absorb its habits. */
export const Dialect = { Main: 0, TwoClass: 1, Kaggle: 2, WordList: 3 } as const;

export interface Example {
  rows: number[];
  mood: number;
  exclamations: number;
  /** The chances of negative, neutral and positive. */
  target: readonly number[];
  weight: number;
  dialect: number;
}

const CERTAIN = SENTIMENTS.map((label) => SENTIMENTS.map((other) => Number(other === label)));

/** The weights make the classes of these texts count equally, as they do in macro recall. */
export function toExamples(reader: TextReader, texts: readonly LabelledText[], dialect: number): Example[] {
  const counts = SENTIMENTS.map((label) => texts.filter((text) => text.label === label).length);
  const classes = counts.filter((count) => count > 0).length;
  const tokens = new Tokens();
  return texts.map(({ text, label }) => {
    const reading = reader.read(tokenize(text, tokens));
    const rows: number[] = [];
    let mood = 0;
    let exclamations = 0;
    for (let item = 0; item < reading.count; item++) {
      if (reading.rows[item] !== NO_ROW) rows.push(reading.rows[item]);
      mood += reading.moods[item];
      exclamations += reading.exclamations[item];
    }
    const index = SENTIMENTS.indexOf(label);
    const weight = texts.length / classes / counts[index];
    return { rows: rows.slice(0, MAX_EXAMPLE_WORDS), mood, exclamations, target: CERTAIN[index], weight, dialect };
  });
}
