import { messageOf } from '../../core/base/errors.ts';
import { LIMITS } from '../../core/base/limits.ts';
import { SECOND } from '../../core/base/time.ts';
import { describeUnscored } from '../../core/text/describe-unscored.ts';
import type { Unscored } from '../../core/wire/unscored.ts';
import type { SurveyedPost } from '../../sentiment/unscored-tally.ts';
import type { FileBatch } from '../reader-options.ts';
import type { ServiceClient } from '../service-client.ts';

/** Passes the batches on, and tells the user what share of the first posts the service's model will not score. */
export async function* surveying(batches: AsyncIterable<FileBatch>, client: ServiceClient): AsyncGenerator<FileBatch> {
  const posts: SurveyedPost[] = [];
  let [bytes, isFull] = [100, false];
  const take = ({ text, lang, langs }: SurveyedPost): boolean => {
    const post = { text, lang, langs };
    bytes += Buffer.byteLength(JSON.stringify(post)) + 1;
    return bytes < LIMITS.surveyBodyBytes && posts.push(post) < LIMITS.surveyedPosts;
  };
  for await (const batch of batches) {
    if (!isFull) {
      isFull = !batch.posts.every(take);
      if (isFull) await tell(client, posts, `the first ${posts.length} posts`);
    }
    yield batch;
  }
  if (!isFull && posts.length > 0) await tell(client, posts, 'the posts');
}

/** The replay does not depend on the answer. */
async function tell(client: ServiceClient, posts: SurveyedPost[], which: string): Promise<void> {
  const note = await client
    .call<Unscored>('POST', '/api/unscored', { body: { posts }, once: true, timeoutMs: 10 * SECOND })
    .then(
      (unscored) => describeUnscored(unscored, which),
      (error) => `warning: The service did not say how many posts it can score: ${messageOf(error)}`,
    );
  if (note) console.error(note);
}
