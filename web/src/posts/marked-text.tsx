import type { ComponentChildren, JSX } from 'preact';
import type { Span } from '../../../core/text/tokens.ts';
import type { ScoredText } from '../../../core/wire/scoring.ts';
import { formatScore } from '../format.ts';
import { canEdit } from '../state/catalog.ts';
import { correctPhrase } from './drill-down.ts';

/** Nearly every word has some weight. Only those that drove the score are marked. */
const LEAST_WEIGHT = 0.12;
const LEAST_SHARE_OF_STRONGEST = 0.4;

function WordMark({ word }: { word: ScoredText['words'][number] }): JSX.Element {
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: a shortcut for the "Correct a phrase" button, spared a tab stop per word
    <mark
      class={word.weight > 0 ? 'positive' : 'negative'}
      title={`Moved the score by ${formatScore(word.weight)}${canEdit.value ? '. Click to correct.' : ''}`}
      onClick={canEdit.value ? () => correctPhrase(word.text) : undefined}
    >
      {word.text}
    </mark>
  );
}

export function MarkedText({ scored: { text, words, scoreOf, target = [] } }: { scored: ScoredText }): JSX.Element {
  const targets = scoreOf === 'target' ? target : [];
  const isApart = (word: Span): boolean => targets.every(({ start, end }) => word.end <= start || word.start >= end);
  const strongest = Math.max(...words.map(({ weight }) => Math.abs(weight)));
  const least = Math.max(LEAST_WEIGHT, strongest * LEAST_SHARE_OF_STRONGEST);
  const marks: Array<[Span, JSX.Element]> = [];
  for (const word of words)
    if (Math.abs(word.weight) >= least && isApart(word)) marks.push([word, <WordMark word={word} />]);
  for (const span of targets) {
    marks.push([
      span,
      <b class="target" title="The score is toward this">
        {span.text}
      </b>,
    ]);
  }
  const parts: ComponentChildren[] = [];
  let at = 0;
  for (const [{ start, end }, mark] of marks.sort(([a], [b]) => a.start - b.start)) {
    parts.push(text.slice(at, start), mark);
    at = end;
  }
  return <>{[...parts, text.slice(at)]}</>;
}
