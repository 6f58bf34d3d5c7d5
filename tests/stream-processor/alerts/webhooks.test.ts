import { expect, it } from 'vitest';
import { webhookBody } from '../../../stream-processor/alerts/webhooks.ts';

it('leads with the stories, and keeps their text out of the part for programs', () => {
  const alert = {
    id: 'a',
    kind: 'volume_spike',
    stream: 'live',
    tagId: 'tea',
    tagName: 'tea',
    from: 0,
    to: 5000,
    posts: 100,
    value: 1200,
    baseline: 60,
  };
  const figures = { id: 'p', share: 0.724, posts: 70, avgSentiment: -0.5, copyBurst: true };
  const stories = [{ ...figures, title: { text: 'tea spilt\non <!channel>' } }];
  const body = webhookBody(alert, { stories, examples: [{ text: 'more tea' }] }, 'https://pulse.example');
  expect(body.text.split('\n').slice(1, 3)).toEqual([
    '• 72% of the change, 70 posts, copies from few authors: tea spilt on &lt;!channel&gt;',
    '> more tea',
  ]);
  expect(body.alert.stories).toEqual([figures]);
});
