import { TagpulseError } from '../base/errors.ts';
import { LIMITS } from '../base/limits.ts';
import { parseQuery } from '../query/parse.ts';
import type { Accents } from '../query/syntax.ts';
import type { WireTag } from '../wire/tags.ts';
import type { Settings, SettingsStore, Tag } from './settings.ts';

export interface NewTag {
  query: string;
  name?: string;
  accents?: Accents;
}

export type TagChange = Partial<NewTag & { hidden: boolean }>;

export function toWireTag({ id, name, query, accents, color, hidden }: Tag): WireTag {
  return { id, name, query, accents, color, hidden };
}

export function requireTag(settings: Settings, id: string): Tag {
  const tag = settings.tags.find((candidate) => candidate.id === id);
  if (!tag) throw new TagpulseError('not_found', `There is no tag with the id "${id.slice(0, 64)}"`);
  return tag;
}

/** The settings with one more tag, which is the last of their tags. */
export function withTag(settings: Settings, input: NewTag): Settings {
  const query = checkedQuery(input.query);
  if (settings.tags.length >= LIMITS.tags) {
    throw new TagpulseError('limit_reached', `There are already ${LIMITS.tags} tags. Remove one first.`);
  }
  const series = settings.tagVersion + 1;
  const name = input.name ?? defaultName(query);
  const ids = new Set(settings.tags.map((tag) => tag.id));
  const colors = new Set(settings.tags.map((tag) => tag.color));
  let color = 0;
  while (colors.has(color)) color++;
  const slug = slugOf(name);
  let id = slug;
  for (let copy = 2; ids.has(id); copy++) id = `${slug}-${copy}`;
  return {
    ...settings,
    tagVersion: series,
    tags: [...settings.tags, { id, name, query, accents: input.accents ?? 'exact', series, color, hidden: false }],
  };
}

export async function createTag(store: SettingsStore, input: NewTag): Promise<Tag> {
  const { tags } = await store.update((settings) => withTag(settings, input));
  return tags[tags.length - 1];
}

/** A new query or `accents` starts a new series, so that windows of the old one are never mixed in. */
export async function changeTag(
  store: SettingsStore,
  id: string,
  change: TagChange,
): Promise<{ before: Tag; after: Tag }> {
  let before: Tag | undefined;
  const saved = await store.update((settings) => {
    const old = requireTag(settings, id);
    before = old;
    const query = change.query === undefined ? old.query : checkedQuery(change.query);
    const accents = change.accents ?? old.accents;
    const isNewQuery = query !== old.query || accents !== old.accents;
    const tagVersion = settings.tagVersion + (isNewQuery ? 1 : 0);
    const name = change.name ?? (old.name === defaultName(old.query) ? defaultName(query) : old.name);
    const tag = {
      ...old,
      query,
      accents,
      name,
      hidden: change.hidden ?? old.hidden,
      series: isNewQuery ? tagVersion : old.series,
    };
    return { ...settings, tagVersion, tags: settings.tags.map((other) => (other === old ? tag : other)) };
  });
  return { before: before as Tag, after: requireTag(saved, id) };
}

export async function removeTag(store: SettingsStore, id: string): Promise<Tag> {
  let removed: Tag | undefined;
  await store.update((settings) => {
    removed = requireTag(settings, id);
    return { ...settings, tagVersion: settings.tagVersion + 1, tags: settings.tags.filter((tag) => tag !== removed) };
  });
  return removed as Tag;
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
