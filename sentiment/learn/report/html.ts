import { Markup, markup } from '../../../core/html/markup.ts';
import { htmlPage } from '../../../core/html/page.ts';
import { table } from '../../../core/html/table.ts';
import type { Classification, Comparison, Evaluation } from '../../../core/wire/models.ts';
import { comparisonPlot, rocPlot, scatterPlot } from './plots.ts';
import {
  candidateName,
  classTable,
  comparisonTable,
  confusionTable,
  errorTable,
  headlines,
  scoredLine,
} from './tables.ts';

const STYLE = new Markup(`
:root { color-scheme: light dark; --ink: #1b2230; --soft: #586174; --line: #dde1e8; --paper: #fff }
@media (prefers-color-scheme: dark) { :root { --ink: #e8ebf1; --soft: #a3abbb; --line: #343b49; --paper: #14181f } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 920px; margin: 32px auto; padding: 0 16px }
h1 { font-size: 24px; overflow-wrap: anywhere } h2 { font-size: 17px; margin: 28px 0 8px } p { color: var(--soft); margin: 2px 0 }
dl { display: flex; flex-wrap: wrap; gap: 12px; margin: 20px 0 0 } dl div { flex: 1 0 120px; border: 1px solid var(--line); border-radius: 8px; padding: 10px 14px }
dt { color: var(--soft); font-size: 13px } dd { margin: 0; font-size: 24px; font-weight: 600 }
.pair { display: flex; flex-wrap: wrap; gap: 0 40px } .pair section { flex: 1 1 auto; min-width: 0 } .scroll { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: 7px 10px; text-align: right; border-bottom: 1px solid var(--line) } th { font-weight: 600 } th:first-child { text-align: left }
thead th { color: var(--soft); font-size: 13px }
svg { display: block; width: 400px; max-width: 100% } svg.bars { width: 640px; margin-top: 20px } text { fill: var(--soft); font-size: 12px }
.grid { stroke: var(--line) } .diagonal { stroke: var(--soft); stroke-dasharray: 4 4 } polyline { fill: none; stroke-width: 2 }
circle { fill: #0072b2; opacity: .45 } rect { fill: #0072b2 }
.legend { list-style: none; padding: 0; margin: 4px 0 0 70px; font-size: 13px } .legend i { display: inline-block; width: 14px; height: 4px; margin: 0 6px 3px 0 }
`);

function classification(result: Classification): Markup {
  const figures = headlines(result).map(([name, figure]) => markup`<div><dt>${name}</dt><dd>${figure}</dd></div>`);
  const share = (row: number, column: number): number => result.confusion[row][column] / result.classes[row].support;
  return markup`<dl>${figures}</dl><h2>By class</h2>${table(classTable(result))}
<div class="pair"><section><h2>Confusion matrix</h2>${table(confusionTable(result), share)}</section>
<section><h2>ROC curve, each class against the rest (AUC)</h2>${rocPlot(result)}</section></div>`;
}

function evaluation(result: Evaluation): Markup {
  const about = [scoredLine(result), ...result.notes].map((line) => markup`<p>${line}</p>`);
  if (result.kind === 'classification') return markup`${about}${classification(result)}`;
  return markup`${about}<h2>Errors</h2>${table(errorTable(result))}<h2>A sample of the rows</h2>${scatterPlot(result)}`;
}

function comparison(result: Comparison): Markup {
  const [best] = result.results;
  return markup`<h2>${result.folds}-fold cross-validation</h2>${table(comparisonTable(result))}${comparisonPlot(result)}
<h2>In detail: ${candidateName(best)}</h2>${evaluation(best.evaluation)}`;
}

export function htmlReport(title: string, result: Evaluation | Comparison): string {
  const body = result.kind === 'comparison' ? comparison(result) : evaluation(result);
  return htmlPage({ title, style: STYLE, policy: "default-src 'none'; style-src 'unsafe-inline'", body });
}
