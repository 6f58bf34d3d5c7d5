import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Erasure } from '../../core/ports/archive.ts';
import type { ArchivePart, Timeline } from '../../core/ports/store.ts';
import type { Tag } from '../../core/settings/settings.ts';
import { mergeChunks } from '../../core/windows/chunk-codec.ts';
import { rewriteBlock } from '../../core/windows/read-windows.ts';
import { blockOf, STEPS } from '../../core/windows/steps.ts';
import type { Sample } from '../../core/windows/window.ts';
import { type LeaderContext, replaceParts } from './leader-context.ts';

export type SampleTest = (sample: Sample) => boolean;

export async function eraseSamples(
  term: LeaderContext,
  timeline: Timeline,
  block: number,
  isErased: SampleTest,
): Promise<void> {
  // The embedded store answers without ever yielding.
  await nextTurn();
  term.signal.throwIfAborted();
  // Each chunk is checked by itself: one may hold a sample that the merge would not show.
  const chunks = await term.store.readChunks(timeline, block, block);
  if (!chunks.some((chunk) => mergeChunks([chunk]).some((window) => window.samples().some(isErased)))) return;
  while (!(await rewriteBlock(term.store, timeline, block, (sample) => !isErased(sample))))
    term.signal.throwIfAborted();
}

/**
 * Takes posts, or their text, out of the samples and then out of a part. In that order a crash loses no trail,
 * since the part says where the samples are. Gives what became of the part, or undefined if the store refused.
 */
export async function eraseFromPart(
  term: LeaderContext,
  part: ArchivePart,
  tags: readonly Tag[],
  erasure: Erasure,
  isErased: SampleTest,
): Promise<ArchivePart[] | undefined> {
  const posts = await term.writer.affectedBy(part, erasure);
  if (posts.length === 0) return [part];
  const timesByTag = new Map(tags.map((tag) => [tag.id, [] as number[]]));
  for (const post of posts) for (const id of post.tags) timesByTag.get(id)?.push(post.time);
  for (const { id, series } of tags) {
    for (const step of STEPS) {
      for (const block of new Set(timesByTag.get(id)?.map((time) => blockOf(time, step)))) {
        await eraseSamples(term, { stream: part.stream, series, step }, block, isErased);
      }
    }
  }
  const rest = await term.writer.erase(part, erasure);
  return (await replaceParts(term, [part], rest)) ? rest : undefined;
}
