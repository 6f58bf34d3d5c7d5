import type { Sentiment } from '../../core/ports/scorer.ts';
import type { LabelledText } from './corpora.ts';
import type { Random } from './random.ts';
import { type Lexicon, readWordList } from './resources.ts';

// Labelled tweets are long and seldom negate, so short plain sentences are generated from these model-written patterns.
// `{a|b}` is a choice, and `<name>` is a word list or a part.
const PARTS: Record<string, string> = {
  it: '{the <things>|this <things>|that <things>|my <things>|our <things>|the new <things>|your <things>|it|this|<name>}',
  name: 'Zorblax',
  is: "{is|was|is|was|'s|seems|looks|has been}",
  isnt: "{is not|isn't|was not|wasn't|'s not|is never|is no longer|is really not|is just not|doesn't look|ain't}",
  very: '{||||very|really|so|pretty|quite|absolutely}',
  that: '{|||very|that|so|too|at all|exactly|really|particularly}',
  we: '{I|I|we|they|I really}',
  dont: "{don't|do not|didn't|did not|never|no longer|can't|won't|wouldn't|don't really}",
  like: '{love|like|enjoy|recommend|adore|appreciate|trust}',
  hate: '{hate|dislike|regret|despise|loathe}',
  glad: '{happy|pleased|impressed|satisfied|delighted|thrilled|excited}',
  upset: '{unhappy|disappointed|angry|annoyed|upset|frustrated|furious|worried}',
  when: '{at 9|at 10 am|at noon|on <name>|today|tomorrow|next week|this morning|tonight|in 20 minutes|every day|yesterday}',
  where: '{in|near|next to|behind|at|on|opposite} {the <things>|<name>|the second floor|the corner|the left}',
};

const PATTERNS: Record<Sentiment, string[]> = {
  positive: [
    '<it> <is> <very> <praise>',
    '<it> <is> <very> <praise> {<when>|<where>}',
    '{|what a|such a} <praise> {|<things>}',
    '{<we> <like> <it>|{I am|we are|so} <glad> {|with <it>}}',
    '{<it> <is> <blame> {at first|before}|I thought <it> would be <blame>}{,|} but {it is|now it is} <very> <praise>',
    "{{I can't|couldn't} be {happier|more <glad>}|can't wait for <it>|no {complaints|problems|issues}, <it> <is> <praise>}",
    '{{thanks|thank you} {|for <it>}|<it> {never disappoints|works well|did not disappoint|has never been better}}',
  ],
  negative: [
    '<it> <is> <very> <blame>',
    '<it> <is> <very> <blame> {<when>|<where>}',
    '{|what a|such a} <blame> {|<things>}',
    '{<we> <hate> <it>|{I am|we are|so} <upset> {|with <it>}}',
    '<it> <isnt> <that> <praise>',
    "{not <that> <praise> {|at all}|not a <praise> <things>|nothing <praise> about <it>|I don't think <it> is <praise>}",
    '{I|we} <dont> <like> <it>',
    "{{I am not|I'm not|we aren't|not} <that> <glad> {|with <it>}|<it> {doesn't work|is not working|stopped working}}",
    '<it> {looks|seemed|used to be} <praise>{,|} but {it is|<it> is} <very> <blame>',
  ],
  neutral: [
    '<it> {starts|opens|closes|begins|ends|leaves|arrives|departs|is due|is scheduled|takes place} <when>',
    '<it> {is|was|will be|is located|has moved} {<where>|<when>}',
    '{I|we|she|he|they|<name>} {bought|took|used|opened|saw|read|sent|moved|ordered|checked|has|have} {a|the} <things> {|<when>|<where>}',
    "{I am|I'm|we are|she is|he is} {going to|at|in|on the way to|walking to|looking at} the <things> {|<when>}",
    '<it> {is|was} {blue|red|green|black|white|grey|round|wooden|made of steel|open|20 metres long|5 years old|a <things>}',
    '<it> {has|contains|includes|comes with|uses} {two|three|four|12|several} {parts|pages|doors|rooms|sections|items}',
    '{<name>|the <things>} {announced|published|released|reported|held|scheduled|will discuss} {a|the|its} <things> <when>',
    '{what time is|where is|when is|who has|which way is|how long is} the <things>{?|}',
    '{<things>|the <things>|<name>|<name> <things>|<name> and <name>|this is {a <things>|<name>}}',
    "{<it> <isnt> <that> <blame>|not <that> <blame>|I {don't|do not} <hate> <it>|{I'm not|I am not} <upset>}",
  ],
};

export function madeUpSentences(count: number, random: Random): LabelledText[] {
  const lists = new Map(['things', 'praise', 'blame'].map((name) => [name, readWordList(name)]));
  function expand(pattern: string): string {
    const next = pattern
      .replace(/<(\w+)>/g, (_, name: string) => PARTS[name] ?? random.pick(lists.get(name) as string[]))
      .replace(/\{([^{}]*)\}/g, (_, choices: string) => random.pick(choices.split('|')));
    return next === pattern ? pattern.replaceAll(" 's", "'s") : expand(next);
  }
  const patterns = Object.entries(PATTERNS).flatMap(([label, list]) =>
    list.map((pattern) => ({ pattern, label: label as Sentiment })),
  );
  return Array.from({ length: count }, () => {
    const { pattern, label } = random.pick(patterns);
    return { text: expand(pattern), label };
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
