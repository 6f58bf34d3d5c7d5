import { parseIsoTime } from '../../core/base/time.ts';
import { type Post, toPost } from '../../core/posts/post.ts';
import { CLOCK_SKEW_ALLOWANCE } from '../../core/streams/stream.ts';
import { countOf, hashtagsOf, type JsonObject, listOf, objectOf, textOf } from './json-values.ts';
import type { Draft } from './x.ts';

const POST_COLLECTION = 'app.bsky.feed.post';

function draftOfRecord(record: JsonObject): Draft {
  const features = listOf(record.facets).flatMap((facet) => listOf(objectOf(facet).features));
  return {
    text: record.text,
    lang: listOf(record.langs).flatMap((code) => textOf(code) ?? []),
    hashtags: hashtagsOf([...features, ...listOf(record.tags)], 'tag'),
  };
}

export function isNewPostEvent(event: JsonObject): boolean {
  const { operation, collection } = objectOf(event.commit);
  return operation === 'create' && collection === POST_COLLECTION;
}

/** The time is when the network saw the post, since `createdAt` is whatever the author's app wrote. */
export function draftOfJetstreamEvent(event: JsonObject): Draft {
  const { rkey, record } = objectOf(event.commit);
  const microseconds = countOf(event.time_us);
  return {
    id: textOf(event.did) && textOf(rkey) && `at://${event.did}/${POST_COLLECTION}/${rkey}`,
    time: microseconds ? Math.floor(microseconds / 1000) : objectOf(record).createdAt,
    ...draftOfRecord(objectOf(record)),
    author: event.did,
  };
}

/** Undefined for every event but a newly created post. */
export function fromJetstreamEvent(event: unknown): Post | string | undefined {
  return isNewPostEvent(objectOf(event)) ? toPost(draftOfJetstreamEvent(objectOf(event))) : undefined;
}

/** A post as the API shows it, or as a repository lists it. */
export function draftOfPostView(view: JsonObject): Draft {
  const record = objectOf(view.record ?? view.value);
  const author = objectOf(view.author);
  const [created, indexed] = [record.createdAt, view.indexedAt].map((time) => parseIsoTime(textOf(time) ?? ''));
  const isBelievable = created !== undefined && created > 0 && created <= (indexed ?? Infinity) + CLOCK_SKEW_ALLOWANCE;
  return {
    id: view.uri,
    time: isBelievable ? created : (view.indexedAt ?? record.createdAt),
    ...draftOfRecord(record),
    author: author.handle ?? author.did,
    followers: countOf(author.followersCount),
    likes: countOf(view.likeCount),
    reposts: countOf(view.repostCount),
    replies: countOf(view.replyCount),
    quotes: countOf(view.quoteCount),
  };
}
