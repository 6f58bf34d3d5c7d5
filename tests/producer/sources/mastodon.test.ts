import { describe, expect, it } from 'vitest';
import { removeTag } from '../../../core/settings/removed-tags.ts';
import { createTag } from '../../../core/settings/tags.ts';
import { MastodonConnector } from '../../../producer/sources/mastodon/mastodon-connector.ts';
import { openSourceRig, tokenOf } from '../../support/sources.ts';
import { MASTODON_TOKEN, startMastodon } from '../../support/stand-ins/mastodon.ts';

async function setUp({ token = MASTODON_TOKEN, ...options } = {}) {
  const mastodon = await startMastodon();
  const rig = await openSourceRig(['#Tea', '#thé']);
  const start = () => rig.start(new MastodonConnector(new URL(mastodon.url), tokenOf(token)), options);
  const source = start();
  if (token === MASTODON_TOKEN) await expect.poll(async () => (await source.progress()).cursor).toBeDefined();
  return { mastodon, rig, source, start };
}

describe('Mastodon', () => {
  it('turns HTML into text, and counts a post once whatever its hashtags and edits', async () => {
    const { mastodon, rig, source } = await setUp();
    await mastodon.subscribed('thé');
    const status = mastodon.post('Neat &amp; tidy &lt;3<br>#Tea #thé', { split: true });
    mastodon.edit(status, '<p>edited</p>');
    for (const junk of ['{"event":', '{"event":"filters_changed"}', '{"event":"update","payload":"{"}']) {
      mastodon.raw(junk);
    }
    mastodon.post('From the future #tea', { created_at: '2099-01-01T00:00:00Z' });
    await expect.poll(rig.texts).toEqual(['Neat & tidy <3\n#Tea #thé', 'From the future #tea']);
    await expect.poll(source.progress).toMatchObject({ rejected: 2 });
    expect(rig.appended[0]).toMatchObject({ author: 'tea_fan@social.example', followers: 77, source: 'mastodon' });
    expect(rig.appended.at(-1).time).toBeLessThanOrEqual(Date.now());
  });

  it('keeps its subscriptions in step with the tags', async () => {
    const { mastodon, rig, source } = await setUp();
    await removeTag(rig.store, rig.settings, rig.tags[1].id);
    const word = await createTag(rig.settings, { query: 'coffee' });
    const phrase = await createTag(rig.settings, { query: '"flat white"' });
    await expect.poll(source.tagProblems).toMatchObject([
      { tagId: word.id, followed: true, message: expect.stringContaining('#coffee') },
      { tagId: phrase.id, followed: false },
    ]);
    await expect.poll(mastodon.hashtags).toEqual(['coffee', 'tea']);
    expect(mastodon.connections).toBe(1);
  });

  it('deletes by an id that no number could hold, also after a restart', async () => {
    const { mastodon, rig, source, start } = await setUp();
    await mastodon.subscribed('tea');
    const status = mastodon.post('#tea');
    await expect.poll(rig.texts).toHaveLength(1);
    await source.stop();
    await expect.poll(mastodon.hashtags).toEqual([]);
    start();
    await mastodon.subscribed('tea');
    mastodon.delete(status);
    await expect.poll(rig.deletions).toEqual([rig.appended[0].id]);
  });

  it('fills an interruption from the timelines, through a 429, and records no gap', async () => {
    const { mastodon, rig, source, start } = await setUp();
    await mastodon.subscribed('tea');
    mastodon.post('seen #tea');
    await expect.poll(rig.texts).toHaveLength(1);
    await source.stop();
    mastodon.post('long ago #thé', { created_at: '2020-01-01T00:00:00Z' });
    for (let count = 0; count < 90; count++) mastodon.post(`missed ${count} ${count % 2 ? '#tea' : '#thé'}`);
    mastodon.timelineRefusals.push({ status: 429, headers: { 'retry-after': '1' } });
    start();
    await expect.poll(rig.texts).toHaveLength(91);
    expect(rig.texts()).not.toContain('long ago #thé');
    expect(await rig.gaps()).toEqual([]);
  });

  it('records a gap when the timelines are closed to it', async () => {
    const { mastodon, rig } = await setUp();
    mastodon.timelineRefusals.push({ status: 403 });
    mastodon.drop();
    await expect.poll(rig.gaps).toMatchObject([{ to: expect.any(Number), reason: expect.stringContaining('403') }]);
  });

  it('stays on a quiet server that answers pings, and leaves one that has stalled', async () => {
    const { mastodon, source } = await setUp({ timeoutMs: 1200 });
    const { coveredUntil } = await source.progress();
    await expect.poll(async () => (await source.progress()).coveredUntil).toBeGreaterThan(coveredUntil + 1500);
    expect(mastodon.connections).toBe(1);
    mastodon.answersPings = false;
    await expect.poll(() => mastodon.connections).toBeGreaterThan(1);
  });

  it('shows an error that arrives on the open socket, and backs off on 429', async () => {
    const { mastodon, source } = await setUp();
    mastodon.raw('{"error":"Unknown stream type","status":400}');
    await expect
      .poll(source.status)
      .toMatchObject({ state: 'live', reason: expect.stringContaining('Unknown stream') });
    mastodon.refusals.push({ status: 429 });
    mastodon.drop();
    await expect.poll(source.status).toMatchObject({ state: 'backing_off', reason: expect.stringContaining('429') });
  });

  it('stops on a bad token, and hides it', async () => {
    const { source } = await setUp({ token: 'wrong-secret' });
    const reason = 'The server answered 401: Invalid Bearer [token]';
    await expect.poll(source.status).toMatchObject({ state: 'stopped', reason });
  });
});
