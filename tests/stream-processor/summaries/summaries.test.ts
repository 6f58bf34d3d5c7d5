import { expect, test } from 'vitest';
import { ruleCollection } from '../../../core/documents/alert-records.ts';
import { Collection } from '../../../core/documents/collection.ts';
import { silentLogger } from '../../../core/ports/logger.ts';
import { createTag } from '../../../core/settings/tags.ts';
import { Webhook } from '../../../stream-processor/alerts/webhooks.ts';
import { lastPeriod } from '../../../stream-processor/summaries/schedule.ts';
import { SummarySender } from '../../../stream-processor/summaries/summary-sender.ts';
import { eventually, forEachMode, openAdapters, startProcessor, untilArchived } from '../../support/adapters.ts';
import { runCli } from '../../support/cli.ts';
import { HOSTILE, HOUR, twoHours } from '../../support/report.ts';
import { startService } from '../../support/service.ts';
import { startWebhook } from '../../support/stand-ins/webhook.ts';

const DAY = 24 * HOUR;
/** A period ended here, and the next ends long after the tests. */
const to = Math.floor(Date.now() / HOUR) * HOUR - 2 * HOUR;

test('a period ends at the time of day, and a week on Monday', () => {
  const periodAt = (every, time) =>
    Object.values(lastPeriod({ every, timeOfDay: 7.5 * HOUR }, Date.parse(time))).map((end) =>
      new Date(end).toISOString().slice(0, 16),
    );
  expect(periodAt('daily', '2024-05-01T07:29Z')).toEqual(['2024-04-29T07:30', '2024-04-30T07:30']);
  expect(periodAt('daily', '2024-05-01T07:30Z')).toEqual(['2024-04-30T07:30', '2024-05-01T07:30']);
  expect(periodAt('weekly', '2024-05-01T12:00Z')).toEqual(['2024-04-22T07:30', '2024-04-29T07:30']);
});

test('serve sends the figures and stories of posts that were still in the log, with harmless text', async () => {
  const { log, store, settings, dataDir } = await openAdapters('embedded');
  for (const [query, name] of [['zentro'], ['pasta'], ['malvix', '<!everyone>']])
    await createTag(settings, { query, name });
  await ruleCollection(store).set('pasta', { webhook: false });
  await store.createStream('air', 'live');
  const edges = [to - 2 * DAY, to].map((time) => ({ id: `edge-${time}`, time, text: 'Nothing much' }));
  await log.append('air', [...twoHours(to - DAY), ...edges]);
  const webhook = await startWebhook();
  const schedule = ['--summary', 'daily', '--summary-time', new Date(to).toISOString().slice(11, 16)];
  await startService({ like: { dataDir }, args: ['--model', 'afinn', '--alert-webhook', webhook.url, ...schedule] });

  const { text, summary } = await eventually(() => webhook.taken.find((body) => body.summary), 'the summary');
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
});

forEachMode('summaries', (mode) => {
  test('reach each webhook once, through a failure and restarts, and are not sent for the demo', async () => {
    const adapters = await openAdapters(mode, { partitions: 1 });
    const addStream = async (stream, kind = 'live') => {
      await adapters.store.createStream(stream, kind);
      await adapters.log.append(stream, [{ id: stream, time: to - HOUR, text: 'Hello' }]);
      await untilArchived(adapters);
    };
    startProcessor(adapters);
    const failures = new Array(100).fill(503);
    const [steady, shaky] = [await startWebhook(), await startWebhook(failures)];
    const streamsOf = ({ taken }) => taken.map(({ summary }) => summary.stream);
    const runUntil = async (stream, takers) => {
      const stopping = new AbortController();
      const running = new SummarySender({
        ...adapters,
        logger: silentLogger,
        webhooks: [steady, shaky].map(({ url }) => new Webhook(new URL(url))),
        publicUrl: 'https://pulse.example',
        schedule: { every: 'daily', timeOfDay: to % DAY },
        makeReport: async ({ stream: source }) => ({ source, sections: [], notes: [] }),
      }).run(stopping.signal);
      const records = new Collection(adapters.store, '_summaries');
      await eventually(async () => (await records.get(stream))?.deliveredTo.length >= takers && shaky.attempts > 0);
      stopping.abort();
      await running;
    };

    await addStream('air');
    await addStream('demo', 'demo');
    await runUntil('air', 1);
    failures.length = 0;
    await runUntil('air', 2);
    // Streams are taken in turn, so by this one's summary the others would have been sent.
    await addStream('zoo');
    await runUntil('zoo', 2);
    for (const webhook of [steady, shaky]) expect(streamsOf(webhook)).toEqual(['air', 'zoo']);
  });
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
