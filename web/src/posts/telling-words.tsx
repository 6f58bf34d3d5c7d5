import type { JSX } from 'preact';
import type { TellingWords } from '../../../core/wire/trends.ts';
import { formatCount, plural } from '../format.ts';
import { canEdit } from '../state/catalog.ts';
import { SampledNote } from '../stories/list-notes.tsx';
import { correctPhrase } from './drill-down.ts';

export function TellingWordLists({ words }: { words: TellingWords }): JSX.Element {
  const labels = (['negative', 'positive'] as const).filter((label) => words[label].length > 0);
  if (labels.length === 0)
    return <p class="muted small">No phrase sets these posts apart. A longer range gives more to go on.</p>;
  return (
    <>
      <dl class="telling-words">
        {labels.map((label) => (
          <div key={label}>
            <dt>In {label} posts</dt>
            <dd class="chips">
              {words[label].map(({ word, count, texts }) => (
                <button
                  key={word}
                  type="button"
                  class={`chip ${label}`}
                  title={`In ${plural(count, 'post')}, ${plural(texts, 'distinct text')}${canEdit.value ? '. Click to correct.' : ''}`}
                  disabled={!canEdit.value}
                  onClick={() => correctPhrase(word)}
                >
                  <bdi>{word}</bdi> <small>×{formatCount(count)}</small>
                </button>
              ))}
            </dd>
          </div>
        ))}
      </dl>
      <SampledNote {...words} />
    </>
  );
}
