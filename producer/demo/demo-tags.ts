import { Collection } from '../../core/documents/collection.ts';
import type { DocumentStore } from '../../core/ports/store.ts';
import type { SettingsStore, Tag } from '../../core/settings/settings.ts';
import { withTag } from '../../core/settings/tags.ts';
import { DEMO_STREAM } from '../../core/streams/stream.ts';
import { BRANDS } from './phrases.ts';

const DEMO_TAGS = BRANDS.map(({ name }) => ({ name, query: name.toLowerCase(), streams: [DEMO_STREAM] }));

function marksIn(store: DocumentStore): Collection<true> {
  return new Collection(store, '_demo');
}

/** Once per installation, so that tags which the user removes stay removed. */
export async function seedDemoTags(store: DocumentStore, settings: SettingsStore): Promise<void> {
  if (await marksIn(store).get('seeded')) return;
  await settings.update((current) =>
    DEMO_TAGS.filter(({ query }) => !current.tags.some((tag) => tag.query === query)).reduce(withTag, current),
  );
  await marksIn(store).create('seeded', true);
}

/** In settings of format 1 the demo's tags count in every stream. Those that the user has not changed no longer do. */
export async function upgradeDemoTags(store: DocumentStore, settings: SettingsStore): Promise<void> {
  const wasSeeded = await marksIn(store).get('seeded');
  const isDemos = (tag: Tag): boolean => DEMO_TAGS.some(({ name, query }) => name === tag.name && query === tag.query);
  await settings.upgrade((current) => ({
    ...current,
    tags: current.tags.map((tag) => (wasSeeded && isDemos(tag) ? { ...tag, streams: [DEMO_STREAM] } : tag)),
  }));
}
