import type {
  Classifier,
  Contribution,
  Correction,
  Passage,
  PostVerdict,
  Scorer,
  Target,
  Verdict,
} from '../core/ports/scorer.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { Tokens } from '../core/text/tokens.ts';
import { PhraseFinder } from './corrections/phrase-finder.ts';
import { phrasesToward } from './corrections/reach.ts';
import { closeGaps } from './hugging-face/leave-out.ts';
import { UNSCORED, verdictOf } from './verdict.ts';

const NEUTRAL_BAND = 0.2;
const scratch = new Tokens();

/** The text with the spans blanked, which keeps its offsets. Undefined if nothing is left. */
function without({ text }: Tokens, spans: Contribution[]): Tokens | undefined {
  let blanked = '';
  for (const { start, end } of spans) blanked += text.slice(blanked.length, start) + ' '.repeat(end - start);
  const rest = tokenize(blanked + text.slice(blanked.length), scratch);
  return rest.count > 0 ? rest : undefined;
}

function pushed(verdict: Verdict, phrases: Contribution[]): Verdict {
  const push = phrases.reduce((sum, { weight }) => sum + weight, 0);
  return push === 0 ? verdict : verdictOf(Math.max(-1, Math.min(1, verdict.score + push)), NEUTRAL_BAND);
}

function merged(words: Contribution[], phrases: Contribution[]): Contribution[] {
  const others = words.filter((word) => !phrases.some(({ start, end }) => word.start < end && word.end > start));
  return [...others, ...phrases.filter(({ weight }) => weight !== 0)].sort((a, b) => a.start - b.start);
}

/** Hides the corrected phrases from any scorer, and adds the mood that the user gave them instead. */
export class CorrectedScorer implements Scorer {
  readonly name: string;
  readonly classifier?: Classifier;
  readonly #base: Scorer;
  readonly #finder: PhraseFinder;

  constructor(base: Scorer, corrections: readonly Correction[]) {
    this.name = base.name;
    this.#base = base;
    this.#finder = new PhraseFinder(corrections);
    this.classifier = base.classifier && new CorrectedClassifier(base.classifier, this.#finder);
  }

  covers(lang: string): boolean {
    return this.#base.covers(lang);
  }

  score(tokens: Tokens, lang?: string, targets?: readonly Target[]): PostVerdict {
    const phrases = this.#finder.find(tokens, lang);
    if (!phrases) return this.#base.score(tokens, lang, targets);
    const rest = without(tokens, phrases);
    if (!rest) return pushed(UNSCORED, phrases);
    const { toward, ...post } = this.#base.score(rest, lang, targets);
    if (!targets || !toward) return pushed(post, phrases);
    const reaching = phrasesToward(this.#base, rest.text, lang, phrases, targets);
    return { ...pushed(post, phrases), toward: toward.map((verdict, at) => verdict && pushed(verdict, reaching[at])) };
  }

  explain(tokens: Tokens, lang?: string, target?: Target): Contribution[] {
    const phrases = this.#finder.find(tokens, lang);
    if (!phrases) return this.#base.explain(tokens, lang, target);
    const rest = without(tokens, phrases);
    if (!rest) return merged([], phrases);
    const [reaching] = target ? phrasesToward(this.#base, rest.text, lang, phrases, [target]) : [phrases];
    return merged(this.#base.explain(rest, lang, target), reaching);
  }
}

class CorrectedClassifier implements Classifier {
  readonly name: string;
  readonly #base: Classifier;
  readonly #finder: PhraseFinder;
  readonly #tokens = new Tokens();

  constructor(base: Classifier, finder: PhraseFinder) {
    this.name = base.name;
    this.#base = base;
    this.#finder = finder;
  }

  covers(lang: string): boolean {
    return this.#base.covers(lang);
  }

  async classify(passages: readonly Passage[], signal?: AbortSignal): Promise<Verdict[]> {
    const parts = passages.map((passage) => this.#split(passage));
    const rests = parts.flatMap(({ phrases, rest }) => {
      return rest && phrases.length > 0 ? { ...rest, text: closeGaps(rest.text) } : (rest ?? []);
    });
    const verdicts = await this.#base.classify(rests, signal);
    let next = 0;
    return parts.map(({ phrases, rest }) => pushed(rest ? verdicts[next++] : UNSCORED, phrases));
  }

  async explain(passage: Passage, signal?: AbortSignal): Promise<Contribution[]> {
    const { phrases, rest } = this.#split(passage);
    return merged(rest ? await this.#base.explain(rest, signal) : [], phrases);
  }

  #split(passage: Passage): { phrases: Contribution[]; rest: Passage | undefined } {
    const phrases = this.#finder.find(tokenize(passage.text, this.#tokens), passage.lang);
    if (!phrases) return { phrases: [], rest: passage };
    const rest = without(this.#tokens, phrases);
    return { phrases, rest: rest && { text: rest.text, lang: passage.lang } };
  }
}
