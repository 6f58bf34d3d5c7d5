import { describe, expect, test } from 'vitest';
import { tokenize } from '../../core/text/tokenize.ts';
import { explainText } from '../../sentiment/explain-text.ts';
import { createScorerProvider, loadScorer } from '../../sentiment/load-scorer.ts';
import { FolderFiles } from '../../storage/files/folder-files.ts';
import { tempDir } from '../support/cli.ts';

describe.each(['default', 'afinn'])('corrections of the %s model', (model) => {
  const provider = createScorerProvider({});
  async function corrected(labels) {
    const corrections = Object.entries(labels).map(([phrase, label]) => ({ phrase, label }));
    const scorer = await provider(model, corrections);
    return Object.assign((text) => scorer.score(tokenize(text)), { scorer });
  }

  test('a neutral phrase loses its mood in every spelling, and the rest keeps its own', async () => {
    expect((await corrected({}))('Terrible Towel').label).toBe('negative');
    const verdict = await corrected({ 'Terrible Towel': 'neutral' });
    for (const text of ['Terrible Towel', 'TERRIBLE  towel', 'terrible-towel', '#TerribleTowel']) {
      expect(verdict(text)).toEqual({ score: 0, label: 'neutral' });
    }
    expect(verdict('I bought a Terrible Towel today').label).toBe('neutral');
    expect(verdict('I love my Terrible Towel').label).toBe('positive');
  });

  test('other uses of its words are left alone', async () => {
    const plain = await corrected({});
    const verdict = await corrected({ 'terrible towel': 'positive' });
    for (const text of ['a terrible day', 'terrible towels', 'It was terrible. Towel was wet', '@terribletowel hi']) {
      expect(verdict(text)).toEqual(plain(text));
    }
  });

  test('a phrase can be made positive or negative, and can then be negated', async () => {
    const verdict = await corrected({ sick: 'positive', 'rug pull': 'negative', '🦆': 'negative' });
    expect(verdict('that solo was sick').label).toBe('positive');
    expect(verdict('that solo was not very sick').label).toBe('negative');
    expect(verdict('it was a rug pull').label).toBe('negative');
    expect(verdict('it was not a rug pull').label).toBe('neutral');
    expect(verdict('today🦆').label).toBe('negative');
    expect(verdict('sick sick sick').score).toBe(1);
  });

  test('the longest phrase wins', async () => {
    const verdict = await corrected({ killer: 'negative', 'killer deal': 'positive', 'Yahoo! Mail': 'neutral' });
    expect(verdict('killer deal').label).toBe('positive');
    expect(verdict('killer whale').label).toBe('negative');
    expect(verdict('yahoo! mail').score).toBe(0);
  });

  test('the explanation shows the phrase in place of its words', async () => {
    const { scorer } = await corrected({ 'killer deal': 'positive' });
    const { words } = explainText(scorer, 'Killer Deal, awful');
    expect(words[0]).toEqual({ text: 'Killer Deal', start: 0, end: 11, weight: 0.8 });
    expect(words.at(-1).text).toBe('awful');
  });
});

describe('afinn', async () => {
  const scorer = await loadScorer('afinn');

  test('takes a prototype word for neither a mood nor a negator', () => {
    expect(explainText(scorer, 'the constructor met __proto__ #constructor')).toMatchObject({ score: 0, words: [] });
    expect(explainText(scorer, 'constructor good').label).toBe('positive');
  });

  test('explains a score by parts that add up to it', () => {
    const { score, words } = explainText(scorer, 'superb view, but I don’t like it');
    expect(words.map(({ text, weight }) => [text, Math.sign(weight)])).toEqual([
      ['superb', 1],
      ['like', -1],
    ]);
    expect(words[0].weight + words[1].weight).toBeCloseTo(score, 3);
  });
});

describe('the provider', () => {
  test('uses the fallback only while no model is chosen, and reuses a scorer until something changes', async () => {
    const provider = createScorerProvider({ fallback: 'afinn', files: new FolderFiles(tempDir()) });
    expect((await provider(undefined, [])).name).toBe('afinn');
    expect((await provider('default', [])).name).toBe('default');
    const first = await provider('default', [{ phrase: 'a', label: 'neutral' }]);
    expect(await provider('default', [{ phrase: 'a', label: 'neutral' }])).toBe(first);
    expect(await provider('default', [{ phrase: 'a', label: 'positive' }])).not.toBe(first);
  });

  test('loads a model once for calls that overlap', async () => {
    const provider = createScorerProvider({});
    const [first, second] = await Promise.all([provider('afinn', []), provider('afinn', [])]);
    expect(first).toBe(second);
  });

  test('names a model that is missing, and takes no path for an id', async () => {
    const provider = createScorerProvider({ files: new FolderFiles(tempDir()) });
    await expect(provider('gone', [])).rejects.toThrow(/no model ".*gone\.model"/);
    await expect(provider('../other', [])).rejects.toThrow(/not the id of a model/);
  });
});
