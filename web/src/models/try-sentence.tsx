import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { LIMITS } from '../../../core/base/limits.ts';
import { languageName } from '../../../core/text/language-name.ts';
import type { ScoredText } from '../../../core/wire/scoring.ts';
import { send } from '../api/client.ts';
import { Input, type Options, optionsOf, Select } from '../components/controls.tsx';
import { Panel, Problem, Skeleton } from '../components/panel.tsx';
import { Verdict } from '../components/sentiment.tsx';
import { useDebounced } from '../components/use-debounced.ts';
import { formatScore } from '../format.ts';
import { MarkedText } from '../posts/marked-text.tsx';
import { useResource } from '../state/resource.ts';

const EXAMPLE = 'The crew was wonderful, but the delay was not great';
const WORDS_SHOWN = 8;
const LANGUAGES: Options<string> = [
  ['', 'Detect the language'],
  ...optionsOf('ar zh nl en fr de el hi id it ja ko pl pt ru es th tr uk vi'.split(' '), languageName),
];

function readingOf({ scored, lang, model, words, scoreOf, target }: ScoredText): string {
  if (!scored) return lang ? `The model in use does not cover ${languageName(lang)}.` : 'There is nothing to score.';
  const facts = [
    lang ? `Read as ${languageName(lang)}.` : 'Too short to tell its language.',
    // It may stand in for a model that does not cover the language.
    model === 'default' && 'Scored by the default model.',
    scoreOf === 'target' && `Scored toward “${target?.[0].text}”.`,
    scoreOf === 'post' &&
      `${target?.length ? 'The model cannot score this toward a target' : 'The target is not in it'}, so the whole sentence’s score stands.`,
    words.length === 0 && 'No word moved the score.',
  ];
  return facts.filter(Boolean).join(' ');
}

function Explanation({ scored }: { scored: ScoredText }): JSX.Element {
  const words = scored.words.toSorted((a, b) => Math.abs(b.weight) - Math.abs(a.weight)).slice(0, WORDS_SHOWN);
  const strongest = Math.abs(words[0]?.weight ?? 0) || 1;
  return (
    <>
      <div class="verdict" role="status">
        <p class="post-text" dir="auto">
          <MarkedText scored={scored} />
        </p>
        <Verdict label={scored.scored ? scored.label : null} score={scored.score} />
      </div>
      <p class="muted small">{readingOf(scored)}</p>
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
  const [lang, setLang] = useState('');
  const [target, setTarget] = useState('');
  const toward = useDebounced(target);
  const result = useResource<ScoredText>(
    `${lang}\n${toward}\n${settled}`,
    (signal) => send('POST', '/api/score', { text: settled, lang, toward }, signal),
    { on: ['settings'] },
  );
  // The last answer stays while the next one loads, so that the page does not jump with each word.
  const last = useRef<ScoredText>();
  last.current = result.data.value ?? last.current;
  return (
    <Panel title="Try a sentence" subtitle="See how the model in use scores it, and why">
      <div class="sentence-fields">
        <Input
          label="Sentence"
          hideLabel
          placeholder="Type a post"
          value={text}
          onValue={setText}
          maxLength={LIMITS.postTextLength}
        />
        <Input
          label="Toward"
          hideLabel
          placeholder="Toward a name (optional)"
          value={target}
          onValue={setTarget}
          maxLength={LIMITS.queryLength}
        />
        <Select label="Language" hideLabel value={lang} options={LANGUAGES} onChange={setLang} />
      </div>
      <Problem>{result.error.value}</Problem>
      {settled.trim() !== '' &&
        (last.current ? <Explanation scored={last.current} /> : !result.error.value && <Skeleton />)}
    </Panel>
  );
}
