import { expect, test } from 'vitest';
import { lastPeriod } from '../../../stream-processor/summaries/schedule.ts';
import { eventually } from '../../support/adapters.ts';
import { runCli } from '../../support/cli.ts';
import { HOSTILE, HOUR, twoHours } from '../../support/report.ts';
import { startService } from '../../support/service.ts';
import { startWebhook } from '../../support/stand-ins/webhook.ts';

const DAY = 24 * HOUR;

test('a period ends at the time of day, and a week on Monday', () => {
  const periodAt = (every, time) =>
    Object.values(lastPeriod({ every, timeOfDay: 7.5 * HOUR }, Date.parse(time))).map((end) =>
      new Date(end).toISOString().slice(0, 16),
    );
  expect(periodAt('daily', '2024-05-01T07:29Z')).toEqual(['2024-04-29T07:30', '2024-04-30T07:30']);
  expect(periodAt('daily', '2024-05-01T07:30Z')).toEqual(['2024-04-30T07:30', '2024-05-01T07:30']);
  expect(periodAt('weekly', '2024-05-01T12:00Z')).toEqual(['2024-04-22T07:30', '2024-04-29T07:30']);
});

test('sends a summary once to each webhook, through a failure and a restart, with harmless text', async () => {
  const to = Math.floor(Date.now() / HOUR) * HOUR - 2 * HOUR;
  const edges = [to - 2 * DAY, to].map((time) => ({ id: `edge-${time}`, time, text: 'Nothing much' }));
  const posts = [...twoHours(to - DAY), ...edges];
  const first = await startService({ args: ['--model', 'afinn'] });
  for (const query of ['zentro', 'pasta']) await first.createTag(query);
  await first.createTag('malvix', '<!everyone>');
  await first.call('PATCH', '/api/alert-rules/pasta', { webhook: false });
  await first.send('air', posts);
  await first.stop();

  const [steady, shaky] = [await startWebhook(), await startWebhook([503])];
  const args = [
    ...['--model', 'afinn', '--summary', 'daily', '--summary-time', new Date(to).toISOString().slice(11, 16)],
    ...[steady, shaky].flatMap(({ url }) => ['--alert-webhook', url]),
  ];
  const summariesOf = ({ taken }) => taken.filter((body) => body.summary);
  const streamsOf = (webhook) => summariesOf(webhook).map(({ summary }) => summary.stream);
  const second = await startService({ like: first, args });
  await eventually(() => streamsOf(shaky).length > 0, 'the summary');
  const [{ text, summary }] = summariesOf(steady);
  expect(text).toContain('Posts: 120, before 40 (rose, +80 ± 26)');
  expect(text).toMatch(/• 80 posts, sentiment −[^\n]*(suitcase|luggage)/);
  expect(text).toContain('&lt;!channel&gt; @\u200bhere');
  expect(text.match(/<[^>]*>/g)).toEqual([expect.stringContaining('|Open in Tagpulse>')]);
  expect(summary).toMatchObject({ every: 'daily', to: new Date(to).toISOString(), tags: { length: 2 } });
  expect(summary.tags[0]).toMatchObject({
    tagId: 'zentro',
    now: { count: 120 },
    before: { count: 40 },
    moodChange: { isClear: true },
  });
  expect(JSON.stringify(summary)).not.toContain(HOSTILE.slice(0, 12));

  // Streams are taken in turn, so by the time of this one's summary the first would have been sent again.
  await second.send(
    'zoo',
    posts.map((post) => ({ ...post, id: `zoo-${post.id}` })),
  );
  await second.archived();
  await second.stop();
  await startService({ like: first, args });
  await eventually(() => [steady, shaky].every((webhook) => streamsOf(webhook).includes('zoo')), 'the next stream');
  expect([steady, shaky].map(streamsOf)).toEqual([
    ['air', 'zoo'],
    ['air', 'zoo'],
  ]);
});

test.each([
  [['--summary', 'daily'], '--summary needs an --alert-webhook'],
  [['--summary', 'daily', '--summary-time', '25:00'], 'a time of day in UTC'],
])('refuses %j', async (args, message) => {
  expect(await runCli(['serve', '--port', '0', ...args])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
