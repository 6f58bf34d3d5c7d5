import { COLORS } from '../../core/html/colors.ts';
import { Markup } from '../../core/html/markup.ts';

const [NEGATIVE, POSITIVE] = COLORS;

export const STYLE = new Markup(`
:root { color-scheme: light dark; --ink: #1b2230; --soft: #545d70; --line: #dde1e8; --wash: #f3f5f8; --paper: #fff; --neutral: #b4bbc7; --negative: ${NEGATIVE}; --positive: ${POSITIVE} }
@media screen and (prefers-color-scheme: dark) { :root { --ink: #e8ebf1; --soft: #a9b1c0; --line: #343b49; --wash: #1e242e; --paper: #14181f; --neutral: #596273; --positive: #3d9bd6 } }
* { box-sizing: border-box }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 860px; margin: 32px auto; padding: 0 16px; overflow-wrap: anywhere; print-color-adjust: exact; -webkit-print-color-adjust: exact }
h1 { font-size: 1.7em; line-height: 1.2; margin: 0 0 6px } h2 { font-size: 1.3em; margin: 36px 0 6px; padding-top: 14px; border-top: 2px solid var(--ink) }
h3 { font-size: 1.08em; margin: 26px 0 6px } h4 { font-size: 1em; margin: 16px 0 0 } p { margin: 4px 0 } a { color: inherit }
small, .soft, figcaption { color: var(--soft); font-size: .87em } td { overflow-wrap: break-word } td small { display: block; font-weight: 400 }
.notice { background: var(--wash); border-left: 3px solid var(--negative); padding: 6px 10px; margin: 8px 0 }
table { border-collapse: collapse; width: 100%; table-layout: fixed; font-variant-numeric: tabular-nums }
th, td { padding: 7px 0 7px 10px; text-align: right; vertical-align: top; border-bottom: 1px solid var(--line) } th { font-weight: 600 }
th:first-child { text-align: left; padding-left: 0; width: 26% } thead th { color: var(--soft); font-size: .87em; vertical-align: bottom }
figure { margin: 14px 0 } svg { display: block; overflow: visible } text { fill: var(--soft); font-size: 11px }
.chart { width: calc(100% - 62px); margin-left: 44px } .bar { width: 100%; margin: 6px 0 2px } .spark { width: 96px; flex: none; margin-top: 3px }
.grid { stroke: var(--line) } .zero { stroke: var(--soft) } .level { stroke: var(--ink); stroke-dasharray: 4 4; opacity: .7 }
.negative { fill: var(--negative) } .positive { fill: var(--positive) } .neutral { fill: var(--neutral) } .unscored { fill: var(--line) } .plain { fill: var(--soft) }
.faint { opacity: .5 } .gap { fill: var(--wash) } .band { stroke: var(--neutral); stroke-width: 3; stroke-linecap: round } .dot, .mark { fill: var(--ink) } .trend { stroke: var(--ink); stroke-width: 1.25 }
.mark + text { fill: var(--paper); font-weight: 700 } .key { display: inline-block; margin: 0 4px 0 8px } figcaption span { white-space: nowrap } figcaption strong { color: var(--ink) }
.items { list-style: none; margin: 0; padding: 0 } .items li { padding: 7px 0; border-bottom: 1px solid var(--line) } .items li:last-child { border: 0 }
.head { display: flex; gap: 12px; justify-content: space-between; align-items: flex-start } .shift .items { margin-left: 4px; padding-left: 12px; border-left: 2px solid var(--line) }
blockquote { margin: 1px 0; overflow: hidden } .method { padding-left: 18px; font-size: .93em } .method li { margin: 4px 0 }
@media screen and (max-width: 560px) { body { margin: 18px auto } tr { display: flex; flex-wrap: wrap; gap: 0 12px; padding: 6px 0; border-bottom: 1px solid var(--line) }
  th, td { flex: 1 1 0; min-width: 0; padding: 0; border: 0; text-align: left } th:first-child { flex: 0 0 100% } thead th:first-child { position: absolute; clip-path: inset(50%) } .spark { width: 64px } }
@page { margin: 16mm }
@media print { body { font-size: 10pt; max-width: none; margin: 0; padding: 0 } a { text-decoration: none } h2, h3, h4, h2 + p, h3 + p, h4 + p { break-after: avoid } figure, tr, li, .notice { break-inside: avoid } }
`);
