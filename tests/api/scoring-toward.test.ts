import { expect, test } from 'vitest';
import { startService } from '../support/service.ts';

const MIXED = 'Zéntro was slow and rude, but Malvix has been wonderful';
const RUSSIAN = 'Malvix работает ужасно, и я очень недоволен этой компанией';

test('scores toward a term or a tag, and previews the posts whose label that changes', async () => {
  const service = await startService();
  const score = (body) => service.call('POST', '/api/score', { text: MIXED, ...body });
  const whole = await score({ toward: null });
  const zentro = await score({ toward: 'zéntro' });
  const malvix = await score({ toward: 'malvix' });
  expect(whole).not.toHaveProperty('scoreOf');
  expect(zentro).toMatchObject({
    label: 'negative',
    scoreOf: 'target',
    target: [{ text: 'Zéntro', start: 0, end: 6 }],
  });
  expect(malvix.label).toBe('positive');
  expect(await score({ tag: { query: 'zentro slow', accents: 'ignore' } })).toEqual(zentro);
  expect(await score({ tag: { query: 'zentro' } })).toEqual({ ...whole, scoreOf: 'post', target: [] });
  const texts = [{ text: MIXED, author: 'ada' }, MIXED];
  const tag = { query: '(from:ada zéntro) OR (-from:ada malvix)' };
  expect(await score({ text: undefined, texts, tag })).toEqual([zentro, malvix]);

  const refusal = async (body) => (await service.request('POST', '/api/score', { text: MIXED, ...body })).body.error;
  expect(await refusal({ tag: { query: 'a (' } })).toMatchObject({ code: 'invalid_query', position: 3 });
  expect((await refusal({ tag, toward: 'a' })).message).toMatch('not both');

  const posts = [MIXED, RUSSIAN].map((text, id) => ({ id: String(id), time: '2024-01-01T00:00:00Z', text }));
  await service.send('shop', posts);
  await service.archived();
  const preview = (params) => service.get(`/api/streams/shop/preview?${new URLSearchParams(params)}`);
  const [query, toward] = whole.label === 'negative' ? ['malvix', malvix] : ['zéntro', zentro];
  const verdictOf = ({ score, label }) => ({ score, label });
  expect((await preview({ query, sentiment: 'toward' })).toward).toMatchObject({
    modelKnowsTargets: true,
    targeted: 1,
    different: 1,
    examples: [{ post: { id: '0', text: MIXED }, whole: verdictOf(whole), toward: verdictOf(toward) }],
  });
  expect(await preview({ query: '*', sentiment: 'toward' })).toMatchObject({
    examples: [{}, {}],
    toward: { compared: 2, targeted: 0, different: 0, examples: [] },
  });
  expect(await preview({ query })).not.toHaveProperty('toward');
});
