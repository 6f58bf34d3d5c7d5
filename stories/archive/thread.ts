import { foldPosts } from '../copy-groups.ts';
import { findStories } from '../find-stories.ts';
import { tellingPhrases } from '../telling-phrases.ts';
import { serveJobs } from './job-worker.ts';

const JOBS = { findStories, foldPosts, tellingPhrases };
export type Jobs = typeof JOBS;

serveJobs(JOBS);
