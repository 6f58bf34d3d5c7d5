import { TagpulseError } from '../../core/base/errors.ts';
import type { Evaluation } from '../../core/wire/models.ts';
import { type ExampleBatch, unlabelledNotes } from './example.ts';
import { matchLabels } from './labels/interpret.ts';
import { LabelList } from './labels/label-list.ts';
import { widthOf } from './labels/target.ts';
import { TRAINING_LIMITS } from './limits.ts';
import { scoreOutcomes } from './metrics/evaluation.ts';
import type { Predictor } from './predictor.ts';
import { count } from './wording.ts';

/** Scores a model on labelled rows. `labelledBy` names the model that made the labels, if one did. */
export async function evaluate(
  predictor: Predictor,
  batches: AsyncIterable<ExampleBatch>,
  labelledBy?: string,
): Promise<Evaluation> {
  const { target, name } = predictor;
  const width = widthOf(target);
  const mostRows = Math.min(TRAINING_LIMITS.rows, Math.floor(TRAINING_LIMITS.tableCells / width));
  const labels = new LabelList();
  const predicted: number[] = [];
  const scores: number[] = [];
  let rows = 0;
  let uncovered = 0;
  for await (const { examples } of batches) {
    rows += examples.length;
    if (rows > mostRows) throw new TagpulseError('too_large', `This model is evaluated on at most ${count(mostRows)}.`);
    await predictor.prepare?.(examples.filter(({ label }) => label));
    for (const example of examples) {
      if (!example.label) continue;
      const prediction = predictor.predict(example);
      if (!prediction) {
        uncovered++;
        continue;
      }
      labels.push(example.label);
      predicted.push(prediction.value);
      for (let at = 0; at < width; at++) scores.push(target.kind === 'number' ? predictor.mean : prediction.scores[at]);
    }
  }

  const notes = unlabelledNotes(rows - uncovered - predicted.length, uncovered + predicted.length, labelledBy);
  if (predicted.length === 0) throw new TagpulseError('invalid_file', `No row is in a language that ${name} covers.`);
  if (uncovered > 0) notes.push(`Left out ${count(uncovered)} in a language that ${name} does not cover.`);
  const { values, notes: labelNotes } = matchLabels(labels, target);
  const isUsable = (row: number): boolean => !Number.isNaN(values[row]);
  const outcomes = {
    actual: values.filter((_, row) => isUsable(row)),
    predicted: new Float64Array(predicted).filter((_, row) => isUsable(row)),
    scores: new Float64Array(scores).filter((_, at) => isUsable(Math.floor(at / width))),
  };
  const skipped = rows - outcomes.actual.length;
  return scoreOutcomes(target, outcomes, { skipped, notes: [...notes, ...labelNotes], labelledBy });
}
