import type { Classification, ClassResult } from '../../../core/wire/models.ts';
import { count, someOf } from '../wording.ts';
import { meanOf, type Outcomes, type Provenance } from './outcomes.ts';
import { rocCurve } from './roc.ts';

function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}

function scoreClass(label: string, index: number, confusion: number[][], { actual, scores }: Outcomes): ClassResult {
  const hits = confusion[index][index];
  const support = confusion[index].reduce((sum, rows) => sum + rows, 0);
  const predicted = confusion.reduce((sum, row) => sum + row[index], 0);
  const column = actual.map((_, row) => scores[row * confusion.length + index]);
  const roc = rocCurve(
    column.filter((_, row) => actual[row] === index),
    column.filter((_, row) => actual[row] !== index),
  );
  return {
    label,
    support,
    precision: ratio(hits, predicted),
    recall: ratio(hits, support),
    f1: ratio(2 * hits, support + predicted),
    auc: roc?.auc ?? null,
    roc: roc?.points ?? [],
  };
}

/** Averages are over the classes that have rows. */
export function scoreClasses(labels: readonly string[], outcomes: Outcomes, provenance: Provenance): Classification {
  const { actual, predicted } = outcomes;
  const rows = actual.length;
  const confusion = labels.map(() => labels.map(() => 0));
  for (let row = 0; row < rows; row++) confusion[actual[row]][predicted[row]]++;
  const classes = labels.map((label, index) => scoreClass(label, index, confusion, outcomes));
  const present = classes.filter(({ support }) => support > 0);
  const areas = present.flatMap(({ auc }) => auc ?? []);
  const correct = confusion.reduce((sum, row, index) => sum + row[index], 0);

  const notes = [...provenance.notes];
  const absent = classes.filter(({ support }) => support === 0).map(({ label }) => label);
  if (absent.length > 0) {
    const strays = predicted.filter((index) => classes[index].support === 0).length;
    notes.push(
      `No scored row is labelled ${someOf(absent)}, so the averages leave that out. It was predicted for ${count(strays)}, counted as wrong.`,
    );
  }
  return {
    kind: 'classification',
    rows,
    skipped: provenance.skipped,
    [provenance.labelledBy ? 'agreement' : 'accuracy']: correct / rows,
    baseline: Math.max(...present.map(({ support }) => support)) / rows,
    macroRecall: meanOf(present.map(({ recall }) => recall)),
    macroF1: meanOf(present.map(({ f1 }) => f1)),
    auc: areas.length > 0 ? meanOf(areas) : null,
    classes,
    confusion,
    notes,
  };
}
