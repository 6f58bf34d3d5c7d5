import { type CsvCell, csvLine } from '../../core/csv/csv-line.ts';
import { roundScore } from '../verdict.ts';
import type { Example } from './example.ts';
import type { Predictor } from './predictor.ts';

const ADDED_COLUMNS = {
  sentiment: ['prediction', 'score'],
  category: ['prediction', 'confidence'],
  number: ['prediction'],
};

/** A negative number would otherwise be escaped as a formula. */
function asCell(text: string): CsvCell {
  if (/^-[1-9]\d{0,40}$/.test(text)) return BigInt(text);
  return /^-\d{1,15}\.\d{1,17}$/.test(text) ? Number(text) : text;
}

/** The file's columns, then those of the prediction, numbered if their names are taken. */
export function predictionHeader({ target }: Predictor, columns: readonly string[]): string {
  const taken = new Set(columns.map((column) => column.toLowerCase()));
  const added = ADDED_COLUMNS[target.kind].map((name) => {
    let free = name;
    for (let number = 2; taken.has(free); number++) free = `${name}_${number}`;
    return free;
  });
  return csvLine([...columns, ...added]);
}

export function predictionLine(predictor: Predictor, example: Example, row: readonly string[]): string {
  const { kind, classes } = predictor.target;
  const prediction = predictor.predict(example);
  const cells = row.map(asCell);
  if (!prediction) return csvLine([...cells, ...ADDED_COLUMNS[kind].map(() => null)]);
  if (kind === 'number') return csvLine([...cells, Number(prediction.value.toPrecision(10))]);
  return csvLine([...cells, asCell(classes[prediction.value]), roundScore(prediction.score)]);
}
