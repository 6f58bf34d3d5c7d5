import { DeletionLists } from '../../../core/archive/deletion-list.ts';
import { groupBy } from '../../../core/base/lists.ts';
import { toIso } from '../../../core/base/time.ts';
import type { Alert, AlertStories, StoredStory } from '../../../core/documents/alert-records.ts';
import type { ArchivedPost } from '../../../core/ports/archive.ts';
import type { AlertStory } from '../../../core/wire/alerts.ts';
import { ArchiveStories } from '../../../stories/archive/archive-stories.ts';
import type { HistoryOptions } from './context.ts';
import { selectIn } from './selection.ts';

const STORIES = 3;
/** A story that accounts for less of the change is left out. */
const MIN_SHARE = 0.05;
/** Of each period. Enough for such a story, and grouped in a fraction of a second. */
const SAMPLE_POSTS = 4000;

type Options = Pick<HistoryOptions, 'store' | 'settings' | 'reader'>;

export function archiveAlertStories({ store, settings, reader }: Options): AlertStories {
  const context = { store, settings, deletionLists: new DeletionLists(store) };
  const stories = new ArchiveStories(reader);

  async function readTitles(alerts: readonly Alert[], signal: AbortSignal): Promise<Map<string, ArchivedPost>> {
    const stream = await store.stream(alerts[0].stream);
    if (!stream) return new Map();
    const ids = alerts.flatMap((alert) => alert.stories?.map(({ id }) => id) ?? []);
    const [from, to] = [Math.min(...alerts.map(({ from }) => from)), Math.max(...alerts.map(({ to }) => to))];
    const { selection } = await selectIn(context, stream, { filter: { ids, from, to } }, signal);
    const segments = selection.segments.filter(({ firstTime, lastTime }) =>
      alerts.some((alert) => lastTime >= alert.from && firstTime < alert.to),
    );
    const { posts } = await reader.page({ ...selection, segments }, { sort: 'time', order: 'asc', limit: ids.length });
    return new Map(posts.filter(({ text }) => text !== '').map((post) => [post.id, post]));
  }

  return {
    async find({ stream: name, tagId, series, kind, from, to, baselineFrom }: Alert, signal: AbortSignal) {
      const stream = await store.stream(name);
      const isSameQuery = (await settings.read()).tags.some((tag) => tag.id === tagId && tag.series === series);
      if (!stream || !isSameQuery || baselineFrom === undefined) return undefined;
      const filter = { tag: tagId, from: baselineFrom, to };
      const { selection, lacks } = await selectIn(context, stream, { filter, isUrgent: true }, signal);
      // The caller has waited for the posts of this alert, so any that are unarchived came later.
      if (lacks.some((lack) => lack !== 'unarchived')) return undefined;
      const comparison = { measure: kind === 'volume_spike' ? 'volume' : 'mood', baselineFrom, from, to } as const;
      const { list } = await stories.find(selection, { limit: 2 * STORIES, comparison, samplePosts: SAMPLE_POSTS });
      return list.stories
        .map(
          ({ id, estimatedCount: posts, avgSentiment, copyBurst, change }): StoredStory => ({
            id,
            share: change?.share ?? 0,
            posts,
            avgSentiment,
            copyBurst,
          }),
        )
        .filter(({ share, posts }) => share >= MIN_SHARE && posts > 0)
        .slice(0, STORIES);
    },

    async read(alerts: readonly Alert[], signal: AbortSignal) {
      const read = new Map<string, AlertStory[]>();
      for (const { id, stories } of alerts) if (stories?.length === 0) read.set(id, []);
      const explained = alerts.filter(({ stories }) => stories?.length);
      for (const ofStream of groupBy(explained, ({ stream }) => stream).values()) {
        const titles = await readTitles(ofStream, signal);
        const withTitle = (story: StoredStory): AlertStory[] => {
          const title = titles.get(story.id);
          return title
            ? [{ ...story, title: { text: title.text, time: toIso(title.time), author: title.author } }]
            : [];
        };
        for (const { id, stories = [] } of ofStream) read.set(id, stories.flatMap(withTitle));
      }
      return read;
    },
  };
}
