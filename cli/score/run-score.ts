import { once } from 'node:events';
import { LIMITS, MB } from '../../core/base/limits.ts';
import { isShortText } from '../../core/posts/post.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import type { ScoredText } from '../../core/wire/scoring.ts';
import { classifyTexts, explainText, type TextToScore } from '../../sentiment/explain-text.ts';
import { detectLanguage } from '../../sentiment/language/detect.ts';
import { TermTargets } from '../../sentiment/targets/term-targets.ts';
import { type ScorerFlags, scorerOf } from '../scorer-of.ts';

export interface ScoreFlags extends ScorerFlags {
  explain?: boolean;
  lang?: string;
  toward?: string;
  input: 'text' | 'jsonl';
}

/** A line that cannot be read has no text, so it comes out unscored. */
type Line = TextToScore & { error?: string };

const targets = new TermTargets();

/** Yields the lines that each read completes. Only a line feed ends one, as for `wc -l`; a long one is cut. */
async function* lineBatches(input: AsyncIterable<Uint8Array>, maxLength: number): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  const trim = (line: string): string => line.slice(0, maxLength).replace(/\r$/, '');
  let unfinished = '';
  for await (const chunk of input) {
    const lines = (unfinished + decoder.decode(chunk, { stream: true })).split('\n');
    unfinished = (lines.pop() as string).slice(0, maxLength);
    yield lines.map(trim);
  }
  unfinished += decoder.decode();
  if (unfinished !== '') yield [trim(unfinished)];
}

function readJsonLine(line: string, usual: Omit<Line, 'text'>): Line {
  let value: { text?: unknown; lang?: unknown; toward?: unknown } | null;
  try {
    value = JSON.parse(line);
  } catch {
    return { text: '', error: line.length < MB ? 'the line is not JSON' : 'the line is longer than 1 MB' };
  }
  if (typeof value?.text !== 'string') return { text: '', error: 'the line needs a "text" that is a string' };
  const codes = [value.lang ?? []].flat();
  if (!codes.every(isShortText)) return { text: '', error: '"lang" must be a language code, or a list of them' };
  const { toward } = value;
  // A table's column of names may hold a number, such as 1989.
  if (typeof toward === 'object' ? toward !== null : typeof toward === 'boolean')
    return { text: '', error: '"toward" must be a string, or null' };
  const findTarget = toward === undefined ? usual.findTarget : targets.finderOf(String(toward ?? ''));
  const text = value.text.slice(0, LIMITS.postTextLength);
  const lang = codes.length > 1 ? detectLanguage(tokenize(text), codes.slice(0, LIMITS.postLanguages)) : codes[0];
  return { text, lang: lang || usual.lang, findTarget };
}

function toOutput(answer: ScoredText, error: string | undefined, explain: boolean): string {
  const { score, label, lang, scored, scoreOf, target } = answer;
  if (explain || error || target)
    return `${JSON.stringify(explain ? { ...answer, error } : { score, label, lang, scored, scoreOf, target, error })}\n`;
  // Making an object into JSON is slow beside scoring its text.
  return `{"score":${score},"label":"${label}","lang":${JSON.stringify(lang)},"scored":${scored}}\n`;
}

export async function runScore(text: string | undefined, flags: ScoreFlags): Promise<void> {
  const { explain = false } = flags;
  const usual = { lang: flags.lang, findTarget: targets.finderOf(flags.toward) };
  const isJson = flags.input === 'jsonl';
  const scorer = await scorerOf(flags);
  const readsInput = text === undefined || text === '-';
  if (readsInput && process.stdin.isTTY) console.error('Type one text a line. Ctrl+D ends.');
  const bad = { count: 0, first: '' };
  let lineNumber = 0;
  for await (const batch of readsInput ? lineBatches(process.stdin, isJson ? MB : LIMITS.postTextLength) : [[text]]) {
    const lines = batch.map(
      (line): Line =>
        isJson ? readJsonLine(line, usual) : { text: line, lang: usual.lang, findTarget: usual.findTarget },
    );
    const answers = scorer.classifier
      ? await classifyTexts(scorer.classifier, lines, { mostExplained: explain ? lines.length : 0 })
      : lines.map((line) => explainText(scorer, line.text, line.lang, explain, line.findTarget));
    for (const { error } of lines) {
      lineNumber++;
      if (error && bad.count++ === 0) bad.first = `line ${lineNumber}: ${error}`;
    }
    const output = answers.map((answer, at) => toOutput(answer, lines[at].error, explain)).join('');
    if (!process.stdout.write(output)) await once(process.stdout, 'drain');
  }
  if (bad.count > 0) console.error(`Could not read ${bad.count} of ${lineNumber} lines. The first is ${bad.first}.`);
}
