import { expect, it } from 'vitest';
import { fromJetstreamEvent } from '../../../producer/networks/bluesky.ts';
import { read } from './support.ts';

const languagesOf = async (text) => (await read(text)).posts.map(({ lang, langs }) => langs ?? lang);

it.each([
  ['en,pt-BR', ['en', 'pt-BR']],
  ["['en', 'pt']", ['en', 'pt']],
  ['["ja"]', 'ja'],
  ['c("en", "de")', ['en', 'de']],
  ['English; French', ['en', 'fr']],
  ['en|en', 'en'],
  ['[]', undefined],
  ['[{"code": "en", "confidence": 0.9}]', undefined],
  ['Chinese, Simplified', 'Chinese, Simplified'],
])('reads the languages %s', async (cell, expected) => {
  for (const column of ['language', 'langs'])
    expect(await languagesOf(`text,${column}\nthe tram is late,"${cell.replaceAll('"', '""')}"\n`)).toEqual([expected]);
});

it("keeps all of a Bluesky post's languages, live and in a file", async () => {
  const record = { text: 'bom dia', langs: ['en', 7, 'pt'] };
  const commit = { operation: 'create', collection: 'app.bsky.feed.post', rkey: 'a', record };
  const event = { did: 'did:plc:a', time_us: 1.7e15, kind: 'commit', commit };
  expect(fromJetstreamEvent(event)).toMatchObject({ lang: 'en', langs: ['en', 'pt'] });
  expect((await read(JSON.stringify(event))).posts).toMatchObject([{ lang: 'en', langs: ['en', 'pt'] }]);
});
