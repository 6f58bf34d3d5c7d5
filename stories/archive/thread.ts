import { parentPort } from 'node:worker_threads';
import { foldPosts } from '../copy-groups.ts';
import { findStories } from '../find-stories.ts';
import { tellingPhrases } from '../telling-phrases.ts';

const JOBS = { findStories, foldPosts, tellingPhrases };
export type Jobs = typeof JOBS;

parentPort?.on('message', ({ name, args }: { name: keyof Jobs; args: unknown[] }) => {
  parentPort?.postMessage(Reflect.apply(JOBS[name], undefined, args));
});
