import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { packageUrl } from '../../core/base/package-path.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { CorrectedScorer } from '../../sentiment/corrected-scorer.ts';
import { decodeModel, ENGLISH_MODEL_PATH, ROW_BYTES } from '../../sentiment/default/model-file.ts';
import { decodeTargetModel, TARGET_MODEL_PATH } from '../../sentiment/default/target-file.ts';
import { MARKS } from '../../sentiment/default/target-view.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';

const scorer = await loadScorer();
const CONTRAST = 'Zentro was slow and rude, but Malvix has been wonderful';

const placesOf = (text, name) =>
  [...text.matchAll(new RegExp(name, 'g'))].map(({ index }) => ({ start: index, end: index + name.length }));
const toward = (text, name, model = scorer) => model.score(tokenize(text), 'en', [placesOf(text, name)]).toward[0];
const explained = (text, name, model = scorer) =>
  Object.fromEntries(
    model
      .explain(tokenize(text), 'en', placesOf(text, name))
      .map(({ start, end, weight }) => [text.slice(start, end), weight]),
  );

const pieces = 'good|awful|not|but|than|to Paris|#BestDayEver|@ann|RT|😡|:D|!|?|,|3.5|’s|NAME|NAME'.split('|');
const textWithName = fc
  .tuple(fc.array(fc.constantFrom(...pieces), { maxLength: 60 }), fc.nat())
  .map(([parts, at]) => parts.toSpliced(at % (parts.length + 1), 0, 'NAME').join(' '));
const holds = (...property) => fc.assert(fc.property(...property), { seed: 4, numRuns: 300 });

// These kinds of sentence are in the training text, so they guard against a broken model and measure nothing.
describe('attitudes', () => {
  test.each([
    [CONTRAST, 'negative', 'positive'],
    ['I love Zentro but I hate Malvix', 'positive', 'negative'],
    ['@Zentro lost my bag. @Malvix was brilliant', 'negative', 'positive'],
    ['Zentro is better than Malvix', 'positive', 'negative'],
    ['Zentro is much worse than Malvix', 'negative', 'positive'],
    ["Zentro isn't as good as Malvix", 'negative', 'positive'],
    ['I left Zentro for Malvix', 'negative', 'positive'],
    ['Switched to Zentro from Malvix and never looked back', 'positive', 'negative'],
    ['Zentro and Malvix are both terrible', 'negative', 'negative'],
    ['Terrible meal at Zentro, next to the Malvix office', 'negative', 'neutral'],
  ])('"%s"', (text, first, second) => {
    expect([toward(text, 'Zentro').label, toward(text, 'Malvix').label]).toEqual([first, second]);
  });

  test('a target that is only mentioned does not take the mood of the post', () => {
    const text = 'The traffic was horrible on my way to Zentro';
    expect([scorer.score(tokenize(text)).label, toward(text, 'Zentro').label]).toEqual(['negative', 'neutral']);
  });

  test('an addressee takes it', () => {
    expect(toward('@Zentro three hours on hold and still no answer', 'Zentro').label).toBe('negative');
  });

  test('a name alone has none', () => {
    expect(toward('Zentro Malvix', 'Malvix')).toEqual({ score: 0, label: 'neutral' });
  });
});

describe('whatever the text', () => {
  test("the target's name does not matter, even if it is a word with a mood", () => {
    holds(textWithName, (text) => {
      const [praise, blame] = ['Best Buy', 'Horrible'].map((name) => toward(text.replaceAll('NAME', name), name));
      expect(praise).toEqual(blame);
    });
  });

  test("a name, for which the whole post's logits are reused, scores as any other word in its place", () => {
    holds(textWithName, (written) => {
      // Names that follow each other are read as one, so each gets words beside it.
      const text = written.replaceAll('NAME', 'the NAME is');
      const [name, word] = ['Zentro', 'Horrible'].map((each) => toward(text.replaceAll('NAME', each), each));
      expect(name).toEqual(word);
    });
  });

  test('swapping two names swaps their scores', () => {
    holds(textWithName, (text) => {
      const [one, other] = [
        `Malvix, ${text}`.replaceAll('NAME', 'Zentro'),
        `Zentro, ${text}`.replaceAll('NAME', 'Malvix'),
      ];
      expect([toward(one, 'Zentro'), toward(one, 'Malvix')]).toEqual([
        toward(other, 'Malvix'),
        toward(other, 'Zentro'),
      ]);
    });
  });

  test("a target changes neither the post's verdict nor that of another target", () => {
    holds(textWithName, (written) => {
      const text = `${written} Malvix`;
      const targets = [placesOf(text, 'NAME'), [], placesOf(text, 'Malvix')];
      const { toward: verdicts, ...post } = scorer.score(tokenize(text), 'en', targets);
      expect(post).toEqual(scorer.score(tokenize(text), 'en'));
      expect(verdicts).toEqual([toward(text, 'NAME'), undefined, toward(text, 'Malvix')]);
      expect(Math.abs(verdicts[0].score)).toBeLessThanOrEqual(1);
    });
  });
});

test('only the words around the first place count in a long post', () => {
  const filler = 'and the ferry leaves at noon '.repeat(20);
  const around = `${filler}Zentro is wonderful ${filler}`;
  expect(toward(`I hate this. ${around} Awful Zentro`, 'Zentro')).toEqual(toward(around, 'Zentro'));
});

test("in another language, the post's score stands", () => {
  const text = 'Zentro es horrible, pero Malvix es maravilloso';
  expect(scorer.score(tokenize(text), 'es', [placesOf(text, 'Zentro')])).toEqual(scorer.score(tokenize(text), 'es'));
});

test('an explanation points to the words about the target', () => {
  const [zentro, malvix] = [explained(CONTRAST, 'Zentro'), explained(CONTRAST, 'Malvix')];
  expect(Math.min(zentro.slow ?? 0, zentro.rude ?? 0)).toBeLessThan(0);
  expect(zentro).not.toHaveProperty('wonderful');
  expect(malvix.wonderful).toBeGreaterThan(0);
});

test('a corrected phrase counts toward the target that it is about', () => {
  const corrected = new CorrectedScorer(scorer, [{ phrase: 'frabjous', label: 'positive' }]);
  const text = 'Zentro is awful, but Malvix is frabjous';
  expect(['Zentro', 'Malvix'].map((name) => toward(text, name, corrected).label)).toEqual(['negative', 'positive']);
  expect(explained(text, 'Malvix', corrected).frabjous).toBeGreaterThan(0);
  expect(explained(text, 'Zentro', corrected)).not.toHaveProperty('frabjous');
  expect(toward(CONTRAST, 'Zentro', corrected)).toEqual(toward(CONTRAST, 'Zentro'));
});

describe('the file', () => {
  const file = readFileSync(packageUrl(TARGET_MODEL_PATH));

  test('has a row for each of the English network', () => {
    const { table } = decodeModel(readFileSync(packageUrl(ENGLISH_MODEL_PATH))).weights;
    expect(decodeTargetModel(file).addresses).toHaveLength(MARKS + table.length / ROW_BYTES);
  });

  test('is refused when cut short or newer', () => {
    expect(() => decodeTargetModel(file.subarray(0, -4))).toThrow(/damaged/);
    const newer = Buffer.from(file);
    newer.writeInt32LE(2, 4);
    expect(() => decodeTargetModel(newer)).toThrow(/format version 2/);
  });
});
