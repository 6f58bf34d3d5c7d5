import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually } from '../../support/adapters.ts';
import { HOUR, textOf, twoHours } from '../../support/report.ts';
import { startService } from '../../support/service.ts';
import { STORY_START } from '../../support/story-posts.ts';

const RANGE = `from=${STORY_START}&to=${STORY_START + HOUR}`;

let service;

async function report(query, stream = 'air') {
  const reply = await service.request('GET', `/api/streams/${stream}/report?${query}`);
  return { ...reply, text: reply.status === 200 ? textOf(reply.body) : undefined };
}

beforeAll(async () => {
  service = await startService({ shared: true, args: ['--model', 'afinn'] });
  await service.createTag('zentro');
  await service.createTag('pasta', '<i>Pasta</i>');
  await service.send('air', twoHours());
  await service.archived();
});
afterAll(() => service.dispose());

test('reports on several tags against the period before, with the averages of the windows', async () => {
  const [{ tagId, avgSentiment }, other] = await service.get(`/api/streams/air/trends/share?${RANGE}`);
  const { text, body, headers } = await report(`${RANGE}&tag=${tagId}&tag=${other.tagId}`);
  expect(text).toContain(`zentro 120 ${avgSentiment.toFixed(2).replace('-', '−')} ± 0.`);
  expect(text).toContain('zentro ▲ rose 120, before 40 difference +80 ± 26 ▼ fell');
  expect(text).toContain('<i>Pasta</i> within the margin 30, before 30');
  expect(text).toContain('zentro 80% 57% before');
  expect(text).toMatch(/Sentiment fell against the period before [^%]*(suitcase|luggage)[^%]* 100% of the change/);
  expect(text).toContain('by the model “afinn”.');
  expect(body).not.toContain('<i>');
  expect(headers.get('content-type')).toBe('text/html; charset=utf-8');
  expect(headers.get('content-disposition')).toContain('air-report-2024-05-01.html');
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; style-src 'sha256-/);
  expect(headers.has('tagpulse-incomplete')).toBe(false);
});

test('reports on all posts without a tag, and states its filters', async () => {
  const all = await report('');
  expect(all.text).toContain('All posts 163');
  expect(all.text).toMatch(/<script>alert\(1\)<\/script>[^·]* Widest reach · <b>me<\/b> [^%]* 3 copies/);
  expect(all.body).not.toMatch(/<script|<img|<b>/);
  const { text } = await report(`${RANGE}&sentiment=negative&lang=en`);
  expect(text).toContain('Only posts with sentiment “negative” and lang “en” are counted.');
  const { total } = await service.get(`/api/streams/air/posts?${RANGE}&sentiment=negative&lang=en`);
  expect(text).toContain(`All posts ${total} −`);
});

test('never gives zero for a period before the stream, or for a tag of another stream', async () => {
  const early = await report(`from=${STORY_START - HOUR}&to=${STORY_START}&tag=zentro`);
  expect(early.text).toContain('The period before is missing');
  expect(early.text).toContain('zentro not compared 40, before unknown');
  await service.send('sea', [{ id: 'sea', text: 'A calm sea' }]);
  await service.counted();
  const { id } = await service.call('POST', '/api/tags', { query: 'dessert', streams: ['sea'] });
  const { text, headers } = await report(`${RANGE}&tag=zentro&tag=${id}`);
  expect(text).toContain('dessert unknown unknown');
  expect(text).toContain('Some tags lack posts, so their shares are unknown.');
  expect(headers.get('tagpulse-incomplete')).toBe('elsewhere');
  expect(headers.get('content-disposition')).toContain('-incomplete.html');
});

test('says that the period before has expired', async () => {
  const brief = await startService({ args: ['--model', 'afinn', '--retain-archive', '2s'] });
  await brief.send('air', twoHours());
  const path = `/api/streams/air/report?${RANGE}`;
  await eventually(async () => (await brief.get(`/api/streams/air/coverage`)).archivedFrom, 'posts to expire');
  const { body, headers } = await eventually(async () => {
    const reply = await brief.request('GET', path);
    return textOf(reply.body).includes('The period before has expired') && reply;
  }, 'the report to say so');
  expect(textOf(body)).toMatch(/All posts not compared [^,]*, before unknown/);
  expect(headers.get('tagpulse-incomplete')).toContain('expired');
});

test.each([
  ['tag=absent', 'air', 404],
  ['', 'absent', 404],
  ['from=5&to=5', 'air', 400],
  ['from=yesterday', 'air', 400],
  [Array.from({ length: 21 }, (_, n) => `tag=t${n}`).join('&'), 'air', 400],
])('refuses %j for %s', async (query, stream, status) => {
  expect(await report(query, stream)).toMatchObject({ status, body: { error: { message: expect.any(String) } } });
});
