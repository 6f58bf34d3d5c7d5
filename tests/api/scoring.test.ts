import { expect, test } from 'vitest';
import { SCORING_LIMITS } from '../../core/wire/scoring.ts';
import { forEachMode } from '../support/adapters.ts';
import { startService } from '../support/service.ts';

test('scores and explains one text or a batch with the served model, and refuses a bad request', async () => {
  const service = await startService({ args: ['--model', 'afinn'] });
  const one = await service.call('POST', '/api/score', { text: 'an awful day' });
  expect(one).toMatchObject({ label: 'negative', model: 'afinn', words: [{ text: 'awful', start: 3, end: 8 }] });
  expect(await service.call('POST', '/api/score', { texts: ['', 'an awful day'] })).toMatchObject([{ score: 0 }, one]);

  const inDutch = await service.call('POST', '/api/score', { text: 'an awful day', lang: 'nl-BE' });
  expect(inDutch).toMatchObject({ score: 0, label: 'neutral', lang: 'nl', scored: false, words: [] });
  const texts = ['what an awful day it has been', 'Τι υπέροχη μέρα ήταν σήμερα'];
  expect(await service.call('POST', '/api/score', { texts })).toMatchObject([
    { lang: 'en', scored: true },
    { lang: 'el', scored: false },
  ]);

  const tooMany = Array(SCORING_LIMITS.texts + 1).fill('a');
  const tooLong = Array(10).fill('a'.repeat(30_000));
  for (const body of [{}, { text: 1 }, { text: 'a', texts: [] }, { texts: tooMany }, { texts: tooLong }]) {
    expect((await service.request('POST', '/api/score', body)).status).toBe(400);
  }
});

test('keeps one correction for each phrase, up to a limit', async () => {
  const service = await startService();
  const add = (phrase, label = 'neutral') => service.request('POST', '/api/corrections', { phrase, label });
  const first = await add('Killer Deal');
  const second = await add('killer  deal!', 'positive');
  expect([first.status, second.body.id]).toEqual([201, first.body.id]);
  expect(await service.get('/api/corrections')).toEqual([second.body]);

  for (const phrase of ['', '?!', '@ann', 'a'.repeat(101)]) expect((await add(phrase)).status).toBe(400);
  expect((await add('fine', 'happy')).status).toBe(400);

  const remove = () => service.request('DELETE', `/api/corrections/${first.body.id}`);
  expect([(await remove()).status, (await remove()).status]).toEqual([204, 404]);

  for (let n = 0; n < SCORING_LIMITS.corrections; n++) await add(`p${n}`);
  expect((await add('one more')).body.error.code).toBe('limit_reached');
  expect((await add('p7', 'negative')).status).toBe(201);
});

forEachMode('corrections', (mode) => {
  test('a correction applies to later posts only, and outlasts a restart', async () => {
    const service = await startService({ mode });
    const tag = await service.createTag('*');
    const post = (id) => [{ id: String(id), time: 1_700_000_000_000 + id * 5000, text: 'Terrible Towel' }];
    await service.send('shop', post(1));
    await service.counted();
    await service.call('POST', '/api/corrections', { phrase: 'terrible towel', label: 'neutral' });
    await service.send('shop', post(2));
    await service.counted();
    expect(await service.windows('shop', tag.id)).toMatchObject([{ negative: 1 }, { neutral: 1, avgSentiment: 0 }]);

    await service.stop();
    const restarted = await startService({ like: service });
    expect(await restarted.call('POST', '/api/score', { text: 'Terrible Towel' })).toMatchObject({ label: 'neutral' });
  });
});
