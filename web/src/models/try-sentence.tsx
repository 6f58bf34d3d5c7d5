import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { LIMITS } from '../../../core/base/limits.ts';
import type { ScoredText } from '../../../core/wire/scoring.ts';
import { send } from '../api/client.ts';
import { Input } from '../components/controls.tsx';
import { Panel, Problem, Skeleton } from '../components/panel.tsx';
import { Verdict } from '../components/sentiment.tsx';
import { useDebounced } from '../components/use-debounced.ts';
import { formatScore } from '../format.ts';
import { MarkedText } from '../posts/marked-text.tsx';
import { useResource } from '../state/resource.ts';

const EXAMPLE = 'The crew was wonderful, but the delay was not great';
const WORDS_SHOWN = 8;

function Explanation({ scored }: { scored: ScoredText }): JSX.Element {
  const words = scored.words.toSorted((a, b) => Math.abs(b.weight) - Math.abs(a.weight)).slice(0, WORDS_SHOWN);
  const strongest = Math.abs(words[0]?.weight ?? 0) || 1;
  return (
    <>
      <div class="verdict" role="status">
        <p class="post-text" dir="auto">
          <MarkedText scored={scored} />
        </p>
        <Verdict label={scored.label} score={scored.score} />
      </div>
      {words.length === 0 && <p class="muted">No word moved the score.</p>}
      <ul class="weights" aria-label="How far each word moved the score">
        {words.map(({ text, start, weight }) => (
          <li key={start}>
            <bdi class="truncate">{text}</bdi>
            <span class="weight-track">
              <span
                class={weight > 0 ? 'fill-positive' : 'fill-negative'}
                style={{ width: `${(50 * Math.abs(weight)) / strongest}%` }}
              />
            </span>
            <span class="number">{formatScore(weight)}</span>
          </li>
        ))}
      </ul>
    </>
  );
}

export function TrySentence(): JSX.Element {
  const [text, setText] = useState(EXAMPLE);
  const settled = useDebounced(text);
  const result = useResource<ScoredText>(settled, (signal) => send('POST', '/api/score', { text: settled }, signal), {
    on: ['settings'],
  });
  // The last answer stays while the next one loads, so that the page does not jump with each word.
  const last = useRef<ScoredText>();
  last.current = result.data.value ?? last.current;
  return (
    <Panel title="Try a sentence" subtitle="See how the model in use scores it, and why">
      <Input
        label="Sentence"
        hideLabel
        placeholder="Type a post"
        value={text}
        onValue={setText}
        maxLength={LIMITS.postTextLength}
      />
      <Problem>{result.error.value}</Problem>
      {settled.trim() !== '' &&
        (last.current ? <Explanation scored={last.current} /> : !result.error.value && <Skeleton />)}
    </Panel>
  );
}
