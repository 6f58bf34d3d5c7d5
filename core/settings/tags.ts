import { TagpulseError } from '../base/errors.ts';
import { LIMITS } from '../base/limits.ts';
import { parseQuery } from '../query/parse.ts';
import type { Accents, TagSentiment } from '../query/syntax.ts';
import type { WireTag } from '../wire/tags.ts';
import type { Settings, SettingsStore, Tag } from './settings.ts';
import { countsIn, seriesIn } from './tag-scope.ts';

export interface NewTag {
  query: string;
  name?: string;
  accents?: Accents;
  sentiment?: TagSentiment;
  streams?: readonly string[] | null;
}

export type TagChange = Partial<NewTag & { hidden: boolean }>;

export function toWireTag({ id, name, query, accents, sentiment, streams, color, hidden }: Tag): WireTag {
  return { id, name, query, accents, sentiment, streams, color, hidden };
}

export function requireTag(settings: Settings, id: string): Tag {
  const tag = settings.tags.find((candidate) => candidate.id === id);
  if (!tag) throw new TagpulseError('not_found', `There is no tag with the id "${id.slice(0, 64)}"`);
  return tag;
}

export function requireRoom({ tags }: Settings): void {
  if (tags.length < LIMITS.tags) return;
  throw new TagpulseError('limit_reached', `There are already ${LIMITS.tags} tags. Remove one first.`);
}

export function freeColor({ tags }: Settings): number {
  const colors = new Set(tags.map((tag) => tag.color));
  let color = 0;
  while (colors.has(color)) color++;
  return color;
}

/** The settings with one more tag, which is the last of their tags. */
export function withTag(settings: Settings, input: NewTag): Settings {
  const query = checkedQuery(input.query);
  requireRoom(settings);
  const series = settings.tagVersion + 1;
  const name = input.name ?? defaultName(query);
  const ids = new Set(settings.tags.map((tag) => tag.id));
  const slug = slugOf(name);
  let id = slug;
  for (let copy = 2; ids.has(id); copy++) id = `${slug}-${copy}`;
  const { accents = 'exact', sentiment = 'post' } = input;
  const streams = sortedStreams(input.streams ?? null);
  const tag: Tag = { id, name, query, accents, sentiment, streams, series, color: freeColor(settings), hidden: false };
  // Somebody who types a removed tag in again means to have it back, with a past that the archive may have lost.
  const twin = settings.removedTags.findLast(
    (old) => old.id === id && countsAlike(old, tag) && hasStreams(old, streams),
  );
  return {
    ...settings,
    tagVersion: series,
    tags: [...settings.tags, twin ? { ...tag, series: twin.series, keptSeries: twin.keptSeries } : tag],
    removedTags: settings.removedTags.filter((old) => old !== twin),
  };
}

export async function createTag(store: SettingsStore, input: NewTag): Promise<Tag> {
  const { tags } = await store.update((settings) => withTag(settings, input));
  return tags[tags.length - 1];
}

/** A new query, `accents`, `sentiment` or stream starts a new series, so that windows of the old one are never mixed in. */
export async function changeTag(store: SettingsStore, id: string, change: TagChange): Promise<Tag> {
  const saved = await store.update((settings) => {
    const old = requireTag(settings, id);
    const query = change.query === undefined ? old.query : checkedQuery(change.query);
    const tag: Tag = {
      ...old,
      query,
      accents: change.accents ?? old.accents,
      sentiment: change.sentiment ?? old.sentiment,
      streams: change.streams === undefined ? old.streams : sortedStreams(change.streams),
      name: change.name ?? (old.name === defaultName(old.query) ? defaultName(query) : old.name),
      hidden: change.hidden ?? old.hidden,
    };
    const tags = settings.tags.map((other) => (other === old ? tag : other));
    if (countsAlike(old, tag) && hasStreams(old, tag.streams)) return { ...settings, tags };
    const staying = countsAlike(old, tag)
      ? (tag.streams ?? old.streams ?? []).filter((name) => countsIn(old, name))
      : [];
    tag.keptSeries = staying.map((stream) => [stream, seriesIn(old, stream)]);
    tag.series = settings.tagVersion + 1;
    return { ...settings, tagVersion: tag.series, tags };
  });
  return requireTag(saved, id);
}

function countsAlike(a: Tag, b: Tag): boolean {
  return a.query === b.query && a.accents === b.accents && a.sentiment === b.sentiment;
}

function sortedStreams(streams: readonly string[] | null): string[] | null {
  return streams && [...new Set(streams)].sort();
}

function hasStreams(tag: Tag, streams: string[] | null): boolean {
  return JSON.stringify(tag.streams) === JSON.stringify(streams);
}

function checkedQuery(query: string): string {
  parseQuery(query);
  return query.trim().toWellFormed();
}

function defaultName(query: string): string {
  return query.slice(0, LIMITS.tagNameLength).toWellFormed();
}

/** Ids are readable because people meet them in URLs and SQL. */
function slugOf(name: string): string {
  if (name === '*') return 'all';
  const words = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g);
  return words?.join('-').slice(0, 32).replace(/-$/, '') ?? 'tag';
}
