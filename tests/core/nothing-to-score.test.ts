import { expect, it } from 'vitest';
import { hasNothingToScore } from '../../core/text/nothing-to-score.ts';

it.each([
  '',
  ' \n\u200b\u3164',
  '[deleted]',
  '\\[removed\\]',
  '[deleted by user]\n\n[removed]',
  '[ Removed by moderator ]',
  '[ Removed by Reddit ]',
  '[ Removed by Reddit on account of violating the [content policy](/help/contentpolicy). ]',
  '![gif](giphy|abc123)',
  'https://preview.redd.it/abc.jpeg?width=640',
])('finds nothing to score in %j', (text) => {
  expect(hasNothingToScore(text)).toBe(true);
});

it.each(['deleted', '[removed] again, awful mods', '[removed my tooth]', '[sad]', '❤️', '![gif](giphy|a) lovely'])(
  'leaves %j to be scored',
  (text) => {
    expect(hasNothingToScore(text)).toBe(false);
  },
);
