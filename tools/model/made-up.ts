import { SENTIMENTS } from '../../core/ports/scorer.ts';
import type { LabelledText } from './corpora.ts';
import type { Random } from './random.ts';
import { type Lexicon, readLines, readWordList } from './resources.ts';

function readGrammar(): Map<string, string[]> {
  const rules = new Map(['things', 'praise', 'blame'].map((name) => [name, readWordList(name)]));
  for (const line of readLines('grammar')) {
    const [name, pattern] = line.split(' = ');
    rules.set(name, [...(rules.get(name) ?? []), pattern]);
  }
  return rules;
}

/** The labelled tweets are long, and seldom negate or complain to a company. These sentences fill that gap. */
export function madeUpSentences(count: number, random: Random): LabelledText[] {
  const rules = readGrammar();
  function expand(pattern: string): string {
    const next = pattern
      .replace(/\{([^{}]*)\}/g, (_, choices: string) => random.pick(choices.split('|')))
      .replace(/<(\w+)>/g, (_, name: string) => random.pick(rules.get(name) as string[]));
    return next === pattern ? pattern.replaceAll(" 's", "'s") : expand(next);
  }
  return Array.from({ length: count }, () => {
    const label = random.pick(SENTIMENTS);
    return { text: expand(`<${label}>`), label };
  });
}

/** Each word alone, labelled by the lists. This teaches which directions among the word vectors carry a mood. */
export function listedWords(words: readonly string[], lexicons: Lexicon[], random: Random): LabelledText[] {
  return words.flatMap((text): LabelledText[] => {
    const values = lexicons.flatMap((lexicon) => lexicon.get(text) ?? []);
    if (values.length === 0) return random.next() < 0.1 ? [{ text, label: 'neutral' }] : [];
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    return Math.abs(mean) < 0.5 ? [] : [{ text, label: mean > 0 ? 'positive' : 'negative' }];
  });
}
