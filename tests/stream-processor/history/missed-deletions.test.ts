import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeMissedDeletions } from '../../../stream-processor/history/repair.ts';

test('a list of missed deletions opens in version 1, and is refused in a newer one', () => {
  expect(decodeMissedDeletions(gzipSync('[1,"a","b"]'))).toEqual(['a', 'b']);
  expect(() => decodeMissedDeletions(gzipSync('[2,"a"]'))).toThrow(/format version 2/);
});
