import { COLORS } from '../../../core/html/colors.ts';
import { type Markup, markup } from '../../../core/html/markup.ts';
import type { Classification, Comparison, Regression } from '../../../core/wire/models.ts';
import { meanOf } from '../metrics/outcomes.ts';
import { percent } from '../wording.ts';
import { amount, area, candidateName } from './tables.ts';

const SIDE = 300;
const LEFT = 70;
const TOP = 12;
const TICKS = [0, 0.25, 0.5, 0.75, 1];

function x(share: number): string {
  return (LEFT + share * SIDE).toFixed(1);
}

function y(share: number): string {
  return (TOP + (1 - share) * SIDE).toFixed(1);
}

/** A square plot whose two axes have the same scale, with its diagonal. */
function square(across: string, up: string, tickText: (share: number) => string, marks: Markup[]): Markup {
  const grid = TICKS.map(
    (tick) => markup`<path class="grid" d="M${x(tick)} ${y(0)}V${y(1)}M${x(0)} ${y(tick)}H${x(1)}"/>
<text x="${x(tick)}" y="${y(-0.06)}" text-anchor="middle">${tickText(tick)}</text>
<text x="${x(-0.02)}" y="${y(tick - 0.013)}" text-anchor="end">${tickText(tick)}</text>`,
  );
  return markup`<svg viewBox="0 0 400 360" role="img" aria-label="${up} against ${across}">${grid}
<path class="diagonal" d="M${x(0)} ${y(0)}L${x(1)} ${y(1)}"/>${marks}
<text x="${x(0.5)}" y="${y(-0.13)}" text-anchor="middle">${across}</text>
<text transform="translate(14 ${y(0.5)}) rotate(-90)" text-anchor="middle">${up}</text></svg>`;
}

/** Draws the largest classes, as many as there are colours. */
export function rocPlot({ classes }: Classification): Markup {
  const largest = classes.toSorted((a, b) => b.support - a.support).slice(0, COLORS.length);
  const drawn = classes.filter((result) => result.auc !== null && largest.includes(result));
  if (drawn.length === 0) return markup`<p>A curve needs rows of at least two classes.</p>`;
  const curves = drawn.map(({ roc }, index) => {
    const points = roc.map(([falseRate, trueRate]) => `${x(falseRate)},${y(trueRate)}`).join(' ');
    return markup`<polyline stroke="${COLORS[index]}" points="${points}"/>`;
  });
  const legend = drawn.map(
    ({ label, auc }, index) => markup`<li><i style="background:${COLORS[index]}"></i>${label} (${area(auc)})</li>`,
  );
  if (classes.length > COLORS.length)
    legend.push(markup`<li>Only the ${COLORS.length} largest classes are drawn.</li>`);
  return markup`${square('False positive rate', 'True positive rate', String, curves)}<ul class="legend">${legend}</ul>`;
}

export function scatterPlot({ points }: Regression): Markup {
  const low = Math.min(...points.flat());
  const range = Math.max(...points.flat()) - low || 1;
  const dots = points.map(
    ([actual, predicted]) =>
      markup`<circle r="3" cx="${x((actual - low) / range)}" cy="${y((predicted - low) / range)}"/>`,
  );
  return square('Actual', 'Predicted', (share) => amount(low + share * range), dots);
}

export function comparisonPlot({ results }: Comparison): Markup {
  const isError = results[0].evaluation.kind === 'regression';
  const means = results.map(({ foldScores }) => meanOf(foldScores));
  const full = isError ? Math.max(...means) || 1 : 1;
  const bars = results.map((result, index) => {
    const width = (300 * means[index]) / full;
    return markup`<g transform="translate(190 ${index * 26})">
<text x="-8" y="14" text-anchor="end">${candidateName(result)}</text><rect width="${width.toFixed(1)}" height="19"/>
<text x="${(width + 6).toFixed(1)}" y="14">${isError ? amount(means[index]) : percent(means[index])}</text></g>`;
  });
  const height = results.length * 26;
  return markup`<svg class="bars" viewBox="0 0 560 ${height}" role="img" aria-label="Mean over the folds">${bars}</svg>`;
}
