import type { ComponentChildren, JSX } from 'preact';
import type { ScoredText } from '../../../core/wire/scoring.ts';
import { formatScore } from '../format.ts';
import { canEdit } from '../state/catalog.ts';
import { correctPhrase } from './drill-down.ts';

/** Nearly every word has some weight. Only those that drove the score are marked. */
const LEAST_WEIGHT = 0.12;
const LEAST_SHARE_OF_STRONGEST = 0.4;

export function MarkedText({ scored: { text, words } }: { scored: ScoredText }): JSX.Element {
  const strongest = Math.max(...words.map(({ weight }) => Math.abs(weight)));
  const least = Math.max(LEAST_WEIGHT, strongest * LEAST_SHARE_OF_STRONGEST);
  const parts: ComponentChildren[] = [];
  let at = 0;
  for (const word of words.filter(({ weight }) => Math.abs(weight) >= least)) {
    const title = `Moved the score by ${formatScore(word.weight)}${canEdit.value ? '. Click to correct.' : ''}`;
    parts.push(
      text.slice(at, word.start),
      // biome-ignore lint/a11y/useKeyWithClickEvents: a shortcut for the "Correct a phrase" button, spared a tab stop per word
      <mark
        class={word.weight > 0 ? 'positive' : 'negative'}
        title={title}
        onClick={canEdit.value ? () => correctPhrase(word.text) : undefined}
      >
        {text.slice(word.start, word.end)}
      </mark>,
    );
    at = word.end;
  }
  return <>{[...parts, text.slice(at)]}</>;
}
