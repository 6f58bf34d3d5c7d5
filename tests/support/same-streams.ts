import { expect } from 'vitest';
import { STEPS } from '../../core/windows/steps.ts';

/** Compares two streams of a service: every column of their posts, and the tags' windows at every step. */
export async function expectSameStreams(service, stream, twin, tagIds) {
  const postsOf = async (name) =>
    (await service.get(`/api/streams/${name}/export/posts?format=jsonl`))
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line))
      .map((post) => ({ ...post, tags: post.tags.toSorted() }))
      .sort((a, b) => (a.id < b.id ? -1 : 1));
  expect(await postsOf(stream)).toEqual(await postsOf(twin));
  for (const tagId of tagIds) {
    for (const step of STEPS) {
      const expected = await service.windows(twin, tagId, `step=${step}`);
      expect(expected).not.toEqual([]);
      expect(await service.windows(stream, tagId, `step=${step}`), `${tagId} ${step}`).toEqual(expected);
    }
  }
}
