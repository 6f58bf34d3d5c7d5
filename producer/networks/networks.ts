import { draftOfJetstreamEvent, draftOfPostView, isNewPostEvent } from './bluesky.ts';
import { isObject, type JsonObject, textOf } from './json-values.ts';
import { draftOfActivity, draftOfStatus } from './mastodon.ts';
import { type Draft, draftOfSnscrapeTweet, draftOfV1Tweet, draftOfV2Tweet, draftOfWebTweet, webTweetIn } from './x.ts';

export interface Network {
  name: string;
  recognises(record: JsonObject, includes: unknown): boolean;
  draft(record: JsonObject, includes: unknown): Draft;
}

const hasAny = (record: JsonObject, keys: string[]): boolean => keys.some((key) => key in record);
const V2_KEYS = ['public_metrics', 'edit_history_tweet_ids', 'referenced_tweets', 'note_tweet'];
const NOTICE_KEYS = [
  'delete',
  'limit',
  'scrub_geo',
  'status_withheld',
  'user_withheld',
  'disconnect',
  'warning',
  'errors',
  'meta',
  'info',
];

const NETWORKS: Network[] = [
  {
    name: 'Jetstream',
    recognises: (record) => 'did' in record && isObject(record.commit),
    draft: draftOfJetstreamEvent,
  },
  {
    name: 'Bluesky',
    recognises: (record) => isObject(record.record ?? record.value) && Boolean(textOf(record.uri)?.startsWith('at://')),
    draft: draftOfPostView,
  },
  { name: 'Mastodon', recognises: (record) => isObject(record.account) && 'content' in record, draft: draftOfStatus },
  {
    name: 'Mastodon archive',
    recognises: (record) => 'actor' in record && record.type === 'Create',
    draft: draftOfActivity,
  },
  {
    name: 'snscrape',
    recognises: (record) => 'date' in record && 'retweetedTweet' in record && hasAny(record, ['content', 'rawContent']),
    draft: draftOfSnscrapeTweet,
  },
  {
    name: 'X API v2',
    recognises: (record, includes) =>
      'id' in record &&
      'text' in record &&
      !hasAny(record, ['id_str', 'time', 'date', 'timestamp']) &&
      (includes !== undefined || hasAny(record, V2_KEYS)),
    draft: draftOfV2Tweet,
  },
  {
    name: 'X API v1.1',
    recognises: (record) =>
      'created_at' in record &&
      hasAny(record, ['text', 'full_text']) &&
      hasAny(record, ['id_str', 'id']) &&
      [record.entities, record.extended_tweet, record.retweeted_status, record.user].some(isObject),
    draft: draftOfV1Tweet,
  },
  { name: 'X web', recognises: (record) => webTweetIn(record) !== undefined, draft: draftOfWebTweet },
];

export function networkOf(record: JsonObject, includes: unknown): Network | undefined {
  return NETWORKS.find((network) => network.recognises(record, includes));
}

/** Likes, follows, deletions, edits, rate-limit notices and empty pages, which a capture holds between its posts. */
export function isOtherEvent(record: unknown): boolean {
  if (!isObject(record)) return false;
  // Telegram's "joined the group", and Reddit's "load more comments".
  if ((record.type === 'service' && 'action' in record) || (record.kind === 'more' && 'data' in record)) return true;
  if ('text' in record) return false;
  if ('did' in record && 'kind' in record) return !isNewPostEvent(record);
  if ('actor' in record && 'object' in record && 'type' in record) return record.type !== 'Create';
  const keys = Object.keys(record);
  return keys.length > 0 && keys.every((key) => NOTICE_KEYS.includes(key) || key === '__twarc');
}
