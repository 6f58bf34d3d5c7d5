import { SECOND, sleep } from '../../core/base/time.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { Store } from '../../core/ports/store.ts';
import type { Post } from '../../core/posts/post.ts';
import type { SettingsStore } from '../../core/settings/settings.ts';
import { DEMO_STREAM, ensureStream } from '../../core/streams/stream.ts';
import { seedDemoTags } from './demo-tags.ts';
import { demoPostsAt } from './generator.ts';

export interface DemoOptions {
  log: PostLog;
  store: Store;
  settings: SettingsStore;
}

const HISTORY_SECONDS = 15 * 60;
const SECONDS_PER_APPEND = 120;

/** Writes each second's posts when the second is over, after enough history to fill the first chart. */
export async function runDemo(options: DemoOptions, signal: AbortSignal): Promise<void> {
  const { log, store } = options;
  await seedDemoTags(store, options.settings);
  const lastTime = (await store.stream(DEMO_STREAM))?.lastTime ?? 0;
  let next = Math.floor(Math.min(lastTime, Date.now()) / SECOND);
  while (!signal.aborted) {
    const now = Math.floor(Date.now() / SECOND);
    next = Math.max(next, now - HISTORY_SECONDS);
    const posts: Post[] = [];
    for (const end = Math.min(now, next + SECONDS_PER_APPEND); next < end; next++) posts.push(...demoPostsAt(next));
    await ensureStream(store, DEMO_STREAM, 'demo');
    if (posts.length > 0) await log.append(DEMO_STREAM, posts);
    if (next >= now) await sleep(SECOND - (Date.now() % SECOND), signal);
  }
}
