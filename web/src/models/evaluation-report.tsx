import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SENTIMENTS } from '../../../core/ports/scorer.ts';
import type { Classification, ClassResult, Comparison, Evaluation } from '../../../core/wire/models.ts';
import { tagStyle } from '../charts/palette.ts';
import { type Column, DataTable } from '../components/data-table.tsx';
import { Notes } from '../components/panel.tsx';
import { formatCount, formatNumber, formatPercent, plural } from '../format.ts';
import { theme, themeColor } from '../state/theme.ts';
import { ALGORITHM_NAMES, figuresOf } from './describe.ts';
import { XyChart } from './xy-chart.tsx';

/** The share of the accent colour in a cell that holds all of its row. Text stays readable on it. */
const FULL_TINT = 45;

function ConfusionMatrix({ result: { classes, confusion } }: { result: Classification }): JSX.Element {
  const cell = (row: number, column: number): JSX.Element => {
    const tint = (FULL_TINT * confusion[row][column]) / (classes[row].support || 1);
    const background = `color-mix(in srgb, var(--accent) ${tint}%, var(--sunken))`;
    return <span style={{ background }}>{formatCount(confusion[row][column])}</span>;
  };
  const columns: Column<number>[] = [
    { title: 'Label ↓\nPredicted →', cell: (row) => classes[row].label },
    ...classes.map(({ label }, column) => ({ title: label, cell: (row: number) => cell(row, column) })),
  ];
  return <DataTable class="confusion" label="Confusion matrix" columns={columns} rows={[...classes.keys()]} />;
}

function ClassificationReport({ result }: { result: Classification }): JSX.Element {
  const { classes } = result;
  const colorOf = (each: ClassResult): string =>
    SENTIMENTS.some((label) => label === each.label)
      ? themeColor(`${each.label}-fill`)
      : tagStyle(classes.indexOf(each), theme.value).color;
  const name = (each: ClassResult): JSX.Element => (
    <span class="tag-name">
      <span class="swatch swatch-circle" style={{ background: colorOf(each) }} /> {each.label}
    </span>
  );
  const columns: Column<ClassResult>[] = [
    { title: 'Label', cell: name },
    { title: 'Rows', class: 'number wide-only', cell: ({ support }) => formatCount(support) },
    { title: 'Precision', class: 'number', cell: ({ precision }) => formatPercent(precision) },
    { title: 'Recall', class: 'number', cell: ({ recall }) => formatPercent(recall) },
    { title: 'F1', class: 'number', cell: ({ f1 }) => formatPercent(f1) },
    { title: 'AUC', class: 'number', cell: ({ auc }) => formatNumber(auc) },
  ];
  return (
    <>
      <div class="report-plots">
        <div>
          <h4>Confusion matrix</h4>
          <ConfusionMatrix result={result} />
        </div>
        <div>
          <h4>ROC curve</h4>
          <XyChart
            label="ROC curve of each label against the rest"
            axes={{ x: 'False positive rate', y: 'True positive rate' }}
            curves={classes.map((each) => ({ label: each.label, color: colorOf(each), pairs: each.roc }))}
          />
        </div>
      </div>
      <DataTable label="Results by label" columns={columns} rows={classes} />
    </>
  );
}

export function EvaluationReport({ evaluation }: { evaluation: Evaluation }): JSX.Element {
  const color = tagStyle(0, theme.value).color;
  return (
    <>
      <dl class="figures">
        {figuresOf(evaluation).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <p class="muted small">
        On {plural(evaluation.rows, 'row')} that the model did not learn from. The baseline always gives{' '}
        {evaluation.kind === 'regression' ? 'the mean' : 'the commonest label'}.
      </p>
      {evaluation.kind === 'classification' ? (
        <ClassificationReport result={evaluation} />
      ) : (
        <XyChart
          scatter
          label="Predicted against actual values"
          axes={{ x: 'Actual', y: 'Predicted' }}
          curves={[{ label: 'Rows', color, pairs: evaluation.points }]}
        />
      )}
      <Notes notes={evaluation.notes} />
    </>
  );
}

export function ComparisonReport({ comparison: { folds, results } }: { comparison: Comparison }): JSX.Element {
  const [chosen, setChosen] = useState(0);
  const nameOf = (index: number): string =>
    `${ALGORITHM_NAMES[results[index].algorithm]}${results[index].stem ? ', stemmed' : ''}`;
  const figures = results.map(({ evaluation }) => figuresOf(evaluation).slice(0, -1));
  const columns: Column<number>[] = [
    {
      title: 'Learner',
      cell: (index) => (
        <button type="button" class="link" aria-pressed={index === chosen} onClick={() => setChosen(index)}>
          {nameOf(index)}
        </button>
      ),
    },
    ...figures[0].map(
      ([title], at): Column<number> => ({ title, class: 'number', cell: (index) => figures[index][at][1] }),
    ),
  ];
  return (
    <>
      <p class="muted small">
        Cross-validated in {plural(folds, 'fold')}, best first. Choose a learner for its details.
      </p>
      <DataTable label="Comparison" columns={columns} rows={[...results.keys()]} />
      <h4>{nameOf(chosen)}</h4>
      <EvaluationReport evaluation={results[chosen].evaluation} />
    </>
  );
}
