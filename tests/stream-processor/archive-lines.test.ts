import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ArchiveLines } from '../../stream-processor/archiving/archive-lines.ts';
import { jsonLines } from '../support/cli.ts';

it('writes the rows that JSON.stringify would', () => {
  const ids = ['a', undefined, 'tea', `${'x'.repeat(32)}-2000`];
  const fields = [{}, { detectedLang: 'pl' }, { detectedLang: 'fil', model: `模型 "${'x'.repeat(200)}"` }];
  const score = fc.oneof(
    fc.constantFrom(-1, 0, 1),
    fc.integer({ min: -10_000, max: 10_000 }).map((n) => n / 10_000),
  );
  const verdict = fc.option(fc.record({ score, label: fc.constantFrom('negative', 'neutral', 'positive') }), {
    nil: undefined,
  });
  const row = fc.tuple(fc.string({ unit: 'grapheme' }), verdict, fc.nat(2), fc.subarray([0, 1, 2, 3]));
  const property = fc.property(fc.array(row), (rows) => {
    const lines = new ArchiveLines(ids, fields, 0);
    for (const [text, scored, index, matches] of rows) {
      const json = Buffer.from(`x${JSON.stringify({ text })}y`);
      lines.add(json, 1, json.length - 1, scored, index, matches);
    }
    expect(jsonLines(String(lines.toBuffer()))).toEqual(
      rows.map(([text, scored, index, matches]) => ({
        text,
        ...fields[index],
        score: scored?.score,
        sentiment: scored?.label,
        tags: matches.flatMap((at) => ids[at] ?? []),
      })),
    );
  });
  fc.assert(property, { seed: 9, numRuns: 300 });
});
